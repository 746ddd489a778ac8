import { readdirSync, readFileSync } from 'node:fs';
import { Controller, Get, Module } from '@nestjs/common';
import { AllowHtml, Form, PurlinModule, view, type PurlinOptions } from 'purlin';
import { testApp, type TestResponse } from 'purlin/testing';
import { DataSource } from 'typeorm';
import { newerStylesFor } from '../../src/views/newer-styles.js';
import { Site } from '../support/site.js';
import { DeskArea, root, settings } from './app/app.module.js';
import { Customer, Folder, Invoice, Product } from './app/models.js';

function deskWith(screens: PurlinOptions['screens']) {
  const authorization = { loginUrl: '~/desk/login', policies: { mayDelete: () => true } };
  @Module({ imports: [PurlinModule.forRoot({ root, authorization, screens }), DeskArea] })
  class AppModule {}
  const app = testApp(AppModule, { root, settings });
  const ada = app.client({ id: 'ada', name: 'ada', roles: ['Manager'] });
  return { app, ada, open: (url: string) => ada.request(url) as Promise<TestResponse> };
}

class Note {
  @AllowHtml() body!: string;
}

@Controller()
class NotesController {
  @Get('note')
  note() {
    return view(new Form(Note));
  }
}

const AIDS = ['[data-reactive]', '[data-keep]', '[name=_new]', '[name=_paste]'];
const aidsOn = (page: TestResponse) => AIDS.filter((selector) => page.$(selector).length > 0);

describe('An app without the option screens', () => {
  const { app, ada, open } = deskWith(undefined);

  it("offers none of a form's aids, and leaves their names to the app", async () => {
    const customer = await app.factory(Customer).create({ name: 'Acme', referrer: null });
    const product = await app.factory(Product).create({ name: 'Batten', code: 'B-1' });
    const page = await open('/desk/invoices/new?_return=/desk/customers');
    const extra = { _new: 'customer', _paste: 'lines', '_cells.lines': 'Batten\t9' };

    const answer = await page.submit({ customer: customer.id, 'lines[0].product': product.id } as never, {
      extra,
      button: 'Create',
    });

    expect(aidsOn(page)).toEqual([]);
    expect(answer.location).toMatch(/^\/desk\/invoices/);
    const { items } = await app.repository(Invoice).page();
    expect(items.map(({ lines }) => lines.length)).toEqual([1]);
  });

  it('tells namesakes apart by their keys alone', async () => {
    const nails = await app.factory(Product).createMany(2, { name: 'Nail', code: (n) => `N-${n}` });

    const { $ } = await open('/desk/invoices/new');

    expect($('[name="lines[0].product"] option:not([value=""])').text()).toBe(
      nails.map(({ id }) => `Nail (#${id})`).join(''),
    );
  });

  it('filters by the first value alone', async () => {
    const [one, two] = await app.factory(Customer).createMany(2, { referrer: null });
    for (const customer of [one, two, null])
      await app.factory(Folder).create({ customer, referred: null, attachments: [] });

    const { $ } = await open(
      `/desk/folders?filter.customer=${one.id}&filter.customer=${two.id}&filter.customer.none=true`,
    );

    expect([$('tbody tr').length, $('.grid-applied li').length, $('[name$=".none"]').length]).toEqual([
      1, 1, 0,
    ]);
  });

  it('saves no view of a list that offers none', async () => {
    const _csrf = String((await open('/desk/customers/new')).$('[name=_csrf]').val());
    const body = new URLSearchParams({ _csrf, name: 'Mine' });

    expect((await ada.request('/desk/invoices?_views=1', { method: 'POST', body })).status).toBe(400);
    expect(await app.get(DataSource).query('SELECT * FROM purlin_views')).toEqual([]);
  });
});

describe('The option screens', () => {
  const { open } = deskWith({ keepTyping: true, addManyRows: true });

  it('turns on the aids that it names', async () => {
    expect(aidsOn(await open('/desk/invoices/new'))).toEqual(['[data-keep]', '[name=_paste]']);
  });

  it.each([
    [false, 0],
    [true, 1],
  ])('gives HTML a text area, with an editor if richText is %s', async (richText, editors) => {
    const files = { 'views/shared/note.njk': '{{ field(model, "body") }}' };
    const site = await new Site({
      options: { screens: { richText } },
      controllers: [NotesController],
      files,
    }).start();
    const { text } = await site.get('/note').finally(() => site.stop());

    expect(text).toContain('<textarea');
    expect(text.match(/data-rich-text/g) ?? []).toHaveLength(editors);
  });

  it('refuses an unknown name', () => {
    expect(() => PurlinModule.forRoot({ screens: { paste: true } as never })).toThrow('An option of screens');
  });
});

describe("An app's copy of a released asset", () => {
  const RELEASED_EXPORTS = {
    combobox: 'Combobox',
    dialogs: '',
    'double-click': '',
    'look-ups': '',
    page: 'element enhance enhanceNew message on',
    requests: 'actionOf askAbout clearFailure failureOf parsePage send showFailure',
    rows: '',
    ticks: '',
    unique: '',
  };

  it.each(Object.entries(RELEASED_EXPORTS))(
    'has all that the scripts import from %s.js',
    (name, exported) => {
      const files = readdirSync('assets', { recursive: true, encoding: 'utf8' });
      const imported = files
        .filter((file) => file.endsWith('.js'))
        .flatMap((file) => [
          ...readFileSync(`assets/${file}`, 'utf8').matchAll(
            new RegExp(`{([^{}]*)} from '[./]+/${name}.js'`, 'g'),
          ),
        ])
        .flatMap(([, names]) => names.match(/\w+/g) ?? []);

      expect(files).toContain(`purlin/${name}.js`);
      expect(imported.filter((each) => !exported.split(' ').includes(each))).toEqual([]);
    },
  );

  it('gets the styles of newer markup, if it is a whole purlin.css', () => {
    const added = newerStylesFor('body { color: navy }');

    expect(added).toContain('.breadcrumb-trail {');
    expect(added).not.toMatch(/\.top-bar \{|color-scheme: light/);
    expect(newerStylesFor(readFileSync('assets/purlin.css', 'utf8'))).toBe('');
  });
});
