import { Controller, Get, Post } from '@nestjs/common';
import { load } from 'cheerio';
import { IsInt } from 'class-validator';
import fc from 'fast-check';
import {
  Access,
  Area,
  Authorize,
  column,
  compactTheme,
  csvExport,
  Decimal,
  defineEntity,
  EditForm,
  FromEditForm,
  FromGrid,
  FromRecord,
  History,
  Money,
  Percent,
  PurlinModule,
  Tones,
  view,
  Year,
  type GridQuery,
  type Schema,
} from 'purlin';
import { Locale } from '../../src/locale/locale.js';
import { registerEntity } from '../../src/model/entity.js';
import { unitOf } from '../../src/model/formats.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { formatValue } from '../../src/model/values.js';
import { Repositories } from '../../src/records/repository.js';
import { guessIcon } from '../../src/views/guess-icon.js';
import { isIcon } from '../../src/views/icons.js';
import { accentStyles } from '../../src/views/theme/accent.js';
import { serve, withSite } from '../support/site.js';

@History()
class Deal {
  id!: number;
  name!: string;
  @Money('EUR') @Decimal(12, 2) price!: string;
  @Percent() @Decimal(5, 2) rate!: string;
  @Year() @IsInt() year!: number;
  @Tones({ signed: 'good', lost: 'neutral' }) stage!:
    'lead' | 'signed' | 'lost' | 'paid' | 'not_paid' | 'on_hold' | 'Rejected';
  @Access({ read: ['Manager'] }) secret?: string;
}

const stages = ['lead', 'signed', 'lost', 'paid', 'not_paid', 'on_hold', 'Rejected'] as const;
const id = column.integer({ primary: true, generated: true });
const DealEntity = defineEntity(Deal, {
  tableName: 'deals',
  columns: {
    id,
    name: column.text(),
    price: column.decimal(12, 2),
    rate: column.decimal(5, 2),
    year: column.integer(),
    stage: column.choice(stages),
    secret: column.text({ nullable: true }),
  },
});
const fields = ['name', 'price', 'rate', 'year'] as const;

@Controller('deals')
class DealsController {
  constructor(private readonly repositories: Repositories) {}

  @Authorize()
  @Get()
  async index(@FromGrid(Deal) query: GridQuery<Deal>) {
    return view(await this.repositories.of(Deal).page(query));
  }

  @Get('export.csv')
  export(@FromGrid(Deal) query: GridQuery<Deal>) {
    return csvExport(Deal, query, { fields });
  }

  @Authorize({ roles: ['Manager', 'Clerk'] })
  @Get(':id')
  details(@FromRecord(Deal) deal: Deal) {
    return view(deal);
  }

  @Get(':id/edit')
  edit(@FromRecord(Deal) deal: Deal) {
    return view(new EditForm(deal));
  }

  @Post(':id/edit')
  update(@FromEditForm(Deal, fields) form: EditForm<Deal>) {
    return view(form, { name: 'edit' });
  }
}

@Area({
  name: 'sales',
  controllers: [DealsController],
  entities: [DealEntity],
  navigation: [{ label: 'Open deals', controller: DealsController, icon: 'check' }],
})
class SalesArea {}

const tables = (schema: Schema) =>
  schema.createTable('deals', {
    id: { type: 'integer', primary: true, generated: true },
    name: { type: 'text' },
    price: { type: 'decimal', precision: 12, scale: 2 },
    rate: { type: 'decimal', precision: 5, scale: 2 },
    year: { type: 'integer' },
    stage: { type: 'text' },
    secret: { type: 'text', nullable: true },
  });

const site = serve({ imports: [SalesArea], tables, options: { views: { globals: { theme: () => 'own' } } } });
const [clerk, manager] = ['Clerk', 'Manager'].map((role) => ({ id: role, name: role, roles: [role] }));
const PATHS = { index: '/sales/deals', details: '/sales/deals/1', edit: '/sales/deals/1/edit' };

beforeAll(async () => {
  for (const stage of stages) {
    const deal = { name: '<Oak> & ash', price: '1234.50', rate: '12.50', year: 2024, stage, secret: 'low' };
    await site.app.get(Repositories).of(Deal).add(deal);
  }
});

async function show(name: keyof typeof PATHS, source: string, user: object | null = clerk, query = '') {
  site.write(`areas/sales/views/deals/${name}.njk`, source);
  const $ = load(await site.visitor(user ?? undefined).text(PATHS[name] + query));
  const texts = (selector: string) =>
    $(selector)
      .toArray()
      .map((each) => $(each).text().trim());
  return { $, texts };
}

const call = (helper: string, ...body: string[]) => `{% call ${helper} %}\n${body.join('\n')}\n{% endcall %}`;
const [field, detail] = ['field', 'detail'].map(
  (helper) => (name: string) => `{{ ${helper}(model, "${name}") }}`,
);

describe('panels, columns and tabs', () => {
  const tabbed = call(
    'form(model)',
    call(
      'tabs()',
      call('tab("Name")', field('name')),
      call('tab("Secret")', field('secret')),
      call('tab("Name")', field('price')),
    ),
    call('panel("Rate", collapsed=true)', field('rate')),
    call('panel("Year", collapsed=true)', field('year')),
  );

  it('put details in a list, and leave nothing of a part that the user may not read', async () => {
    const source = [
      call('panel("Open", hint="For all")', call('columns(3)', detail('name'), detail('secret'))),
      call(
        'panel("Closed")',
        call('columns()', detail('secret')),
        `<dl class="details">${detail('secret')}</dl>`,
      ),
      call('tabs()', call('tab("Closed")', call('totals()', detail('secret')))),
      call('panel()', detail('year')),
    ].join('\n');

    const { $, texts } = await show('details', source);
    expect(texts('main > * > :is(h2, .hint)')).toEqual(['Open', 'For all']);
    expect(texts('main dl.details > .detail > dt')).toEqual(['Name', 'Year']);
    expect($('main > *')).toHaveLength(2);
    expect((await show('details', source, manager)).$('main > *')).toHaveLength(4);
  });

  it('open at the first tab, each under an id of its own', async () => {
    const { $ } = await show('edit', tabbed);
    expect(
      $('.tab-strip a')
        .toArray()
        .map(({ attribs }) => attribs.href),
    ).toEqual(['#tab-name', '#tab-name-2']);
    expect([$('.tab-page.current').attr('id'), $('details[open]').length]).toEqual(['tab-name', 0]);
  });

  it('open where the errors are', async () => {
    site.write('areas/sales/views/deals/edit.njk', tabbed);
    const visitor = site.visitor(clerk);
    const _version = String(load(await visitor.text(PATHS.edit))('[name=_version]').val());

    const $ = load((await visitor.post(PATHS.edit, { _version, price: 'dear', year: 'soon' })).text);

    expect($('.tab-page.current').attr('id')).toBe('tab-name-2');
    expect($('.tab-strip a:has([aria-label="Has errors"])').attr('href')).toBe('#tab-name-2');
    expect($('details[open] > summary').text()).toBe('Year');
  });

  it('pass over a tab whose fields are hidden for now', async () => {
    const tabs = call(
      'tabs()',
      call('tab("A")', '<div class="field" hidden></div>'),
      call('tab("B")', '<div class="field" title="a hidden one"></div>'),
    );
    const { $, texts } = await show('edit', tabs);
    expect([texts('.tab-strip a[hidden]'), $('.current').attr('id')]).toEqual([['A'], 'tab-b']);
  });

  it('open around a list that the URL pages', async () => {
    const source = call(
      'tabs()',
      call('tab("Name")', detail('name')),
      call('tab("Past")', call('panel("All", collapsed=true)', '{{ history(model) }}')),
    );
    expect((await show('details', source)).$('.current details, details[open]')).toHaveLength(0);
    expect(
      (await show('details', source, clerk, '?history.page=2')).$('.current details[open]'),
    ).toHaveLength(1);
  });

  it.each([
    [call('tab("A")', 'a'), 'tab() belongs inside {% call tabs() %}'],
    [call('tabs()', call('tab()', 'a')), 'A tab needs a label'],
    ['{{ panel("A") }}', 'Write it as {% call panel("Address") %}'],
    [call('panel(collapsed=true)', 'a'), 'needs a heading'],
    [call('columns(9)', 'a'), 'from 1 to 4, but got 9'],
    ['{{ icon("no-such") }}', 'There is no icon "no-such"'],
    ['{{ icon("../icons/check") }}', 'There is no icon'],
  ])('name the mistake in %j', async (source, message) => {
    await show('details', source);
    expect(site.lastError).toContain(message);
  });
});

describe("a view's own names", () => {
  it.each(['', '{% macro unused() %}{% endmacro %}'])('are not taken by newer helpers %s', async (start) => {
    const own = '{% set title = "T" %}{% set breadcrumbs = ["mine"] %}';
    const { texts } = await show(
      'details',
      `${start}${own}<p>{{ "some" if icon else "none" }} {{ breadcrumbs }} {{ theme() }}</p>`,
    );
    expect(texts('main p')).toEqual(['none mine own']);
    expect(texts('.breadcrumb-trail li')).toEqual(['Sales', 'Open deals', 'T']);
  });
});

describe('the frame', () => {
  it('leads back through the pages that the user may open', async () => {
    const trail = async (user: object | null) =>
      (await show('edit', '{% set title = "Edit" %}', user)).texts('.breadcrumb-trail li');
    expect(await trail(clerk)).toEqual(['Sales', 'Open deals', '<Oak> & ash', 'Edit']);
    expect(await trail({ id: 'guest', name: 'guest', roles: [] })).toEqual(['Sales', 'Open deals', 'Edit']);
    expect(await trail(null)).toEqual([]);
  });

  it('draws icons as decoration, unless they have a label', async () => {
    const { $ } = await show('index', '{{ icon("check", label="Done") }}');
    expect($('.side-nav a svg[aria-hidden=true]').html()).toMatch(/^<path d=/);
    expect($('main svg[role=img][aria-label=Done]').html()).toBe($('.side-nav svg').html());
  });

  it('guesses an icon from the last word that it knows', () => {
    const icons = ['Customer invoices', 'People', 'Order lines', 'Zwölf'].map(guessIcon);
    expect(icons).toEqual(['receipt', 'users', 'shopping-cart', 'table-2']);
    expect(icons.every(isIcon)).toBe(true);
  });

  it('stops the start for an icon that does not exist', async () => {
    @Controller('pages')
    class PagesController {
      @Get() index() {}
    }
    @Area({
      name: 'odd',
      controllers: [PagesController],
      navigation: [{ label: 'Pages', controller: PagesController, icon: 'nope' }],
    })
    class OddArea {}
    await expect(withSite({ imports: [OddArea] })).rejects.toThrow(
      '"Pages" cannot be drawn. There is no icon "nope"',
    );
  });
});

describe('tones and formats', () => {
  const columns = [...fields, 'stage'].map((name) => `{{ column("${name}") }}`);

  it('show in a grid, where a declared tone wins over the usual one', async () => {
    const { $, texts } = await show('index', call('grid(model)', ...columns), clerk, '?sort=id&dir=asc');
    expect(texts('tbody tr:first-child td[data-label]').slice(1, 4)).toEqual(['€1,234.50', '12.5%', '2024']);
    expect(
      $('tbody .badge')
        .toArray()
        .map(({ attribs }) => attribs.class.replace('badge tone-', '')),
    ).toEqual(['neutral', 'good', 'neutral', 'good', 'neutral', 'warning', 'danger']);
  });

  it('show in the history, and beside inputs that keep the plain number', async () => {
    expect((await show('details', '{{ history(model) }}')).texts('td')).toEqual(
      expect.arrayContaining(['€1,234.50', '12.5%', '2024']),
    );
    const { $ } = await show('edit', fields.map(field).join(''));
    const inputs = $('main input')
      .toArray()
      .map(({ attribs }) => [attribs.value, $(`[id="${attribs['aria-describedby']}"]`).text()]);
    expect(inputs.slice(1)).toEqual([
      ['1234.50', '€'],
      ['12.50', '%'],
      ['2024', ''],
    ]);
  });

  it('leave an export plain', async () => {
    expect(await site.visitor(clerk).text('/sales/deals/export.csv')).toContain('1234.50,12.50,2024');
  });

  it('follow the locale, and lose no digit', () => {
    class Amounts {
      @Money('USD') @Decimal(24, 3) exact = '';
      @Money('USD') float = 0;
      @Money('JPY') @IsInt() yen = 0;
      @Percent({ fraction: true }) share = 0;
    }
    const model = ModelMetadata.of(Amounts);
    const text = (name: string, value: unknown, tag = 'en-US') =>
      formatValue(model.field(name), value, new Locale(tag));

    expect(text('exact', '-123456789012345678901.120')).toBe('-$123,456,789,012,345,678,901.120');
    expect([text('float', 2.5), text('float', 0.125), text('yen', 1200), text('share', 0.07)]).toEqual([
      '$2.50',
      '$0.125',
      '¥1,200',
      '7%',
    ]);
    expect(text('float', 1234.5, 'de-DE')).toBe('1.234,50\u00a0$');
    expect(['float', 'share'].map((name) => unitOf(model.field(name), new Locale('de-DE')))).toEqual([
      { sign: '$', leads: false },
      undefined,
    ]);
  });

  it.each([
    [() => Money('euro'), "as in @Money('EUR'), but got euro"],
    [() => Tones({ a: 'green' as never }), 'Use one of: neutral, info, good'],
    [() => Year(), 'Odd.kind has @Year(), which is for a number'],
    [() => Tones({ c: 'good' }), 'a tone for "c", but its choices are: a, b'],
  ])('are refused where they cannot hold: %#', (decorator, message) => {
    expect(() => {
      class Odd {
        id!: number;
        @decorator() kind!: 'a' | 'b';
      }
      registerEntity(
        defineEntity(Odd, { tableName: 'odd', columns: { id, kind: column.choice(['a', 'b']) } }),
      );
      ModelMetadata.of(Odd);
    }).toThrow(message);
  });
});

describe('a theme', () => {
  const theme = {
    logo: 'logo.svg',
    accent: '#0f766e',
    stylesheets: [...compactTheme.stylesheets!, 'own.css'],
  };
  const files = { 'assets/logo.svg': '<svg/>', 'assets/own.css': 'a{color:red}' };

  it.each(['development', 'production'])('reaches every page in %s, by files alone', async (NODE_ENV) => {
    await withSite({ options: { title: 'Firm', theme }, files, settings: { NODE_ENV } }, async (themed) => {
      const $ = load((await themed.get('/nowhere', { accept: 'text/html' })).text);
      const sheets = $('link[rel=stylesheet]')
        .toArray()
        .map(({ attribs }) => themed.get(attribs.href));
      const [purlin, compact, own] = (await Promise.all(sheets)).map(({ text }) => text);

      expect([$('.brand').text(), (await themed.get($('.brand img').attr('src')!)).status]).toEqual([
        'Firm',
        200,
      ]);
      expect(purlin).toMatch(/\.top-bar[^]*html:root\{--accent:#0f/);
      expect(purlin).not.toContain('@import');
      expect([compact, own]).toEqual([
        expect.stringContaining('--cell-padding'),
        expect.stringContaining('red'),
      ]);
    });
  });

  it('keeps any accent readable in both schemes', () => {
    const luminance = (hex: string) =>
      [0.2126, 0.7152, 0.0722].reduce((sum, weight, at) => {
        const share = parseInt(hex.slice(1 + 2 * at, 3 + 2 * at), 16) / 255;
        return sum + weight * (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4);
      }, 0.05);
    const contrast = (a: string, b: string) =>
      Math.max(luminance(a) / luminance(b), luminance(b) / luminance(a));
    const colors = fc
      .integer({ min: 0, max: 0xffffff })
      .map((value) => `#${value.toString(16).padStart(6, '0')}`);

    fc.assert(
      fc.property(colors, (color) => {
        const [light, lightSoft, onLight, dark, darkSoft, onDark] = accentStyles(color).match(/#\w{6}/g)!;
        for (const back of [lightSoft, onLight, '#f6f7f9'])
          expect(contrast(light, back)).toBeGreaterThan(4.5);
        for (const back of [darkSoft, onDark, '#1e2934']) expect(contrast(dark, back)).toBeGreaterThan(4.5);
      }),
      { seed: 1, examples: [['#fff'], ['#000'], ['#FF0'], ['#00f']] },
    );
  });

  it.each([
    ['compact', 'theme is "compact", but must be an object'],
    [{ accent: 'red}body{' }, 'must be a colour such as'],
    [{ logo: 'logo.js' }, 'must name a picture'],
    [{ stylesheets: 'own.css' }, 'must list stylesheets'],
    [{ name: 'Firm' }, "the app's name is title"],
  ])('is refused as %j', (bad, message) => {
    expect(() => PurlinModule.forRoot({ theme: bad as never })).toThrow(message);
  });

  it('stops the start when a file is missing', async () => {
    await expect(withSite({ options: { theme } })).rejects.toThrow(
      /Create assets\/logo.svg[^]*Create assets\/own.css/,
    );
  });
});
