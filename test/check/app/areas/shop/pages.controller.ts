import { Controller, Get } from '@nestjs/common';
import { HandleError, partial, view, type ViewResult } from 'purlin';
import { Address, Category, Page, Part, Product, Size } from './models.js';

const category = Object.assign(new Category(), { id: 1, name: 'Tools' });
const part = Object.assign(new Part(), { id: 1, quantity: 2 });
const saw = Object.assign(new Product(), { id: 1, name: 'Saw', price: 2, size: Size.Small, origin: new Address(), parts: [part] });

@Controller('pages')
export class PagesController {
  @Get('sound')
  sound() {
    return view(
      {
        mode: 'short',
        products: [saw],
        blocks: [{ kind: 'text' as const, text: 'Hello' }],
        totals: { all: part },
        byName: new Map([['tools', category]]),
        loose: 1,
        unused: true,
      },
      { data: { given: 'Given' } },
    );
  }

  @Get('properties')
  properties() {
    return view(saw);
  }

  @HandleError({ view: 'sorry' }) // ! 'sorry': There is no view "sorry"
  @Get('stray')
  stray() {
    return partial(saw, { name: '_card', data: { rivals: [category] } }); // ! partial: declares @var rivals Product[], but is given (Category
  }

  @Get('lost')
  lostPage() {
    return view(); // ! view: There is no view "lost-page". Create areas/shop/views/pages/lost-page.njk.
  }

  @Get('misnamed')
  misnamed(isLong: boolean) {
    return view(saw, { name: isLong ? 'properties' : 'propertes' }); // ! view: Did you mean "properties"?
  }

  @Get('chosen')
  chosen(name: string) {
    return view(new Page(), { name, layout: name });
  }

  @Get('unfit')
  unfit() {
    return this.shown(category);
  }

  @Get('empty')
  empty() {
    return partial(undefined, { name: '_card' }); // ! partial: declares @model Product, but is given no model
  }

  @Get('sections')
  sections() {
    return view(new Page());
  }

  @Get('unframed')
  unframed() {
    return view(new Page(), { name: 'untyped', layout: '_wyde' }); // ! view: There is no layout "_wyde". Did you mean "_wide"?
  }

  private shown(model: Category): ViewResult {
    return view(model, { name: 'properties' }); // ! view: declares @model Product, but is given Category
  }
}
