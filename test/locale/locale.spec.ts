import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { Settings } from 'purlin';
import type { TestResponse } from 'purlin/testing';
import { filesUnder } from '../../generators/app/files.js';
import { textsInCode } from '../../generators/locale/code-texts.js';
import { purlinTexts } from '../../generators/locale/collect-texts.js';
import { labelsOf } from '../../generators/locale/label-texts.js';
import { textsInView } from '../../generators/locale/view-texts.js';
import { Unreadable } from '../../src/model/conversion.js';
import { Locale } from '../../src/locale/locale.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { numberFormat } from '../../src/locale/number-format.js';
import { formatValue, parseText } from '../../src/model/values.js';
import { Catalogue } from '../../src/settings/catalogue.js';
import { packageRoot } from '../../src/support/package-root.js';
import { csvApp } from '../csv/app.js';
import { dataApp, errorsOn } from '../data/app/app.js';
import * as models from '../data/app/models.js';

const { Category, Order, Product, Specimen, Tag } = models;
const TAGS = 'en-US en-GB en-IN de de-CH fr es pt-BR sv pl ru hu tr ja zh ko ar-EG th'.split(' ');
const field = (name: string) => ModelMetadata.of(Specimen).field(name);

describe('Typed text', () => {
  it.each([
    ['de', 'ratio', '1.5', 1.5],
    ['de', 'ratio', '1.234', 1.234],
    ['de', 'ratio', '1,234', 1.234],
    ['de', 'amount', '-1.234,5', '-1234.5000'],
    ['de', 'whole', '1.234', /whole number/],
    ['en', 'ratio', '1,234', 1234],
    ['en', 'ratio', '1,5', /must be a number/],
    ['en', 'ratio', '12,34,56', /must be a number/],
    ['en', 'whole', '10²', /whole number/],
    ['en-US', 'day', '3/1/2024', '2024-03-01'],
    ['en-GB', 'day', '3/1/2024', '2024-01-03'],
    ['en-US', 'day', '13/1/2024', /must be a date/],
    ['ja', 'day', '3/1/2024', /must be a date/],
    ['de', 'day', '1. März 2024', '2024-03-01'],
    ['de', 'day', '30.2.2024', /must be a date/],
    ['de', 'day', '1.3.24', /must be a date/],
    ['de', 'at', '1.7.2024 14:30', new Date('2024-07-01T12:30Z')],
    ['de', 'at', '2024-03-31T02:30', /clocks skip in Europe\/Berlin/],
    ['de', 'at', '2024-10-27T02:30', /comes twice/],
    ['de', 'at', '2024-10-27T02:30+01:00', new Date('2024-10-27T01:30Z')],
  ])('in %s, as %s: %s', (tag, name, text, expected) => {
    const value = parseText(field(name), text, new Locale(tag, 'Europe/Berlin'));
    const outcome = value instanceof Unreadable ? value.reason('It') : value;
    expect(outcome).toEqual(expected instanceof RegExp ? expect.stringMatching(expected) : expected);
  });

  it.each(TAGS)('in %s may be a number or a day as a page shows it', (tag) => {
    const locale = new Locale(tag);
    const amounts = fc.bigInt(-(10n ** 20n), 10n ** 20n).map((whole) => `${whole}.5001`);
    const days = fc.date({ min: new Date('1900'), max: new Date('2100'), noInvalidDate: true });
    const property = fc.property(amounts, days, (amount, date) => {
      for (const [name, value] of Object.entries({ amount, day: date.toISOString().slice(0, 10) })) {
        expect(parseText(field(name), formatValue(field(name), value, locale), locale)).toBe(value);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 25 });
  });
});

it.each(TAGS)('A number in %s is shown as Intl shows it', (tag) => {
  const decimals = fc
    .tuple(fc.bigInt(-(10n ** 7n), 10n ** 7n), fc.stringMatching(/^(\.\d{1,3})?$/))
    .map((parts) => parts.join(''));
  const property = fc.property(
    fc.oneof(decimals, fc.nat(20_000), fc.double()),
    fc.nat(2),
    (value, places) => {
      const intl = new Intl.NumberFormat(tag, { minimumFractionDigits: places, maximumFractionDigits: 20 });
      expect(numberFormat(tag, places)(value)).toBe(intl.format(value as number));
    },
  );
  fc.assert(property, { seed: 4, numRuns: 60 });
});

describe('An app in German', () => {
  const { app, client, post, add, find } = dataApp('sqlite', { LOCALE: 'de-DE', TIME_ZONE: 'Europe/Berlin' });

  it('shows values in its spelling and zone, and edits them in the invariant form', async () => {
    await post('/specimens/new', 'amount=1.234,5&day=2024-03-01&at=2024-07-01T14:30');

    expect(await find(Specimen)).toMatchObject({ amount: '1234.5000', at: new Date('2024-07-01T12:30Z') });
    expect((await client.request('/specimens/1')).$('main').text()).toMatch(
      /1\.234,5000[^]*01\.03\.2024[^]*01\.07\.2024, 14:30/,
    );
    const { $ } = await client.request('/specimens/1/edit');
    expect(['amount', 'day', 'at'].map((name) => $(`[name=${name}]`).val())).toEqual([
      '1234.5000',
      '2024-03-01',
      '2024-07-01T14:30',
    ]);
    expect((await client.request('/specimens/1,0')).status).toBe(404);
  });

  it('puts translated labels into translated sentences', async () => {
    Object.assign(app.get(Catalogue), {
      language: 'de',
      messages: new Map([
        ['{label} must be {least} or more.', 'Mindestens {least} für {label}.'],
        ['Another {thing} already has this {label}.', '{label} ist an ein anderes {thing} vergeben.'],
        ['In stock', 'Bestand'],
        ['Product', 'Produkt'],
      ]),
    });
    await add(Product, { name: 'Amboss' });

    expect(errorsOn(await post('/products/new', 'name=Amboss&stock=-1'))).toEqual({
      name: 'Name ist an ein anderes Produkt vergeben.',
      stock: 'Mindestens 0 für Bestand.',
    });
  });
});

describe("An app's catalogue", () => {
  const root = mkdtempSync(join(tmpdir(), 'purlin-locale-'));
  const load = (LOCALE: string, files: Record<string, string>) => {
    mkdirSync(join(root, 'locales'), { recursive: true });
    for (const [tag, text] of Object.entries(files))
      writeFileSync(join(root, 'locales', `${tag}.json`), text);
    return Object.fromEntries(new Catalogue(new Settings(root, { LOCALE })).messages);
  };
  afterAll(() => rmSync(root, { recursive: true }));

  it("lays a region's file over its language's, and skips blanks", () => {
    const files = { de: '\uFEFF{"a": "de", "b": "de", "c": ""}', 'de-AT': '{"a": "at", "b": ""}' };
    expect(load('de-at', files)).toEqual({ a: 'at', b: 'de' });
  });

  it('names a file that is no JSON, and a placeholder that was translated', () => {
    expect(() => load('fr', { fr: '{"a": }' })).toThrow('locales/fr.json must be a JSON object');
    expect(() => load('fr', { fr: '{"Edit {name}": "Modifier {nom}"}' })).toThrow(
      '{nom} is not in "Edit {name}"',
    );
  });
});

describe('The texts that are listed for translation', () => {
  it('are found in each form that code and views give them', () => {
    const code =
      "t(a ? 'A' : 'B'); x.notice(`C`); t(name ?? 'D' + 'E'); f({ message: 'F', other: 'no' }); g('no')";
    const view = `{% set x %}{{ t("A" if a else "B") }}{% endset %}{% call grid(model, empty="C") %}{{ link("D", "no") }}{% endcall %}`;
    expect(textsInCode(code, ['message'])).toEqual(['A', 'B', 'C', 'DE', 'F']);
    expect(textsInView(view)).toEqual(['A', 'B', 'C', 'D']);
  });

  it("leave no bare words in Purlin's views or in those that it generates", () => {
    const views = ['views', 'generators/templates'].flatMap((folder) => filesUnder(packageRoot, folder));
    const bare = views
      .filter((path) => path.includes('.njk') && !path.endsWith('errors/developer.njk'))
      .map((path) => {
        const markup = readFileSync(join(packageRoot, path), 'utf8').replace(/<%[^]*?%>/g, '');
        const text = markup.replace(
          /\{\{[^]*?\}\}|\{%[^]*?%\}|\{#[^]*?#\}|<code>.*?<\/code>|<style>[^]*?<\/style>|&\w+;/g,
          '',
        );
        const spoken = [...text.matchAll(/\b(?:aria-label|title|placeholder|alt)="([^"]*)"/g)].map(
          ([, value]) => value,
        );
        return [path, [text.replace(/<[^>]*>/g, ' '), ...spoken].join(' ').match(/[A-Za-z]+/g)];
      });
    expect(bare.length).toBeGreaterThan(40);
    expect(bare.filter(([, words]) => words)).toEqual([]);
  });

  // With each listed text in brackets, and Japanese dates and data, any English left on a page was not listed.
  const listed = [...purlinTexts(), ...Object.values(models).flatMap(labelsOf)];
  const bracketed = new Map(listed.map((text) => [text, `⟦${text}⟧`]));
  const english = ({ $ }: TestResponse) => {
    const spoken = $('main [aria-label]')
      .toArray()
      .map((element) => $(element).attr('aria-label'));
    $('code').remove();
    let text = [$('main').text(), ...spoken].join(' ');
    expect(text).toContain('⟦');
    while (/⟦[^⟦⟧]*⟧/.test(text)) text = text.replace(/⟦[^⟦⟧]*⟧/g, ' ');
    return text.match(/[A-Za-z][A-Za-z ]*/g)?.map((words) => words.trim()) ?? [];
  };

  describe('cover', () => {
    const { app, client, post, add } = dataApp('sqlite', { LOCALE: 'ja' });

    it('lists, details, forms, their errors and refusals', async () => {
      Object.assign(app.get(Catalogue), { messages: bracketed, language: 'ja' });
      await add(Product, {
        name: '一',
        category: await add(Category, { code: '1', name: '二' }),
        tags: [await add(Tag, { name: '三' })],
      });
      await add(Order, { clerk: '四', billing: { city: '五' }, lines: [{ product: 1 }] });
      await add(Specimen, { flag: true, size: 'small', colours: ['red'], at: new Date(0) });
      const wrong = [
        'email',
        'token',
        'whole',
        'ratio',
        'amount',
        'maybe',
        'day',
        'at',
        'size',
        'category',
        'place.postcode',
      ];

      const pages = [
        ...[
          '/products',
          '/orders',
          '/specimens',
          '/stocks',
          '/products?q=六',
          '/products/1',
          '/categories/1',
        ],
        ...[
          '/orders/1',
          '/specimens/1',
          '/orders/1/edit',
          '/products/9',
          '/nowhere',
          '/products?filter.stock=七',
        ],
      ].map((url) => () => client.request(url));
      pages.push(
        () => post('/specimens/new', wrong.map((name) => `${name}=八`).join('&')),
        () => post('/products/new', 'name=一&stock=-1&price=1.234'),
        () => post('/products/1/edit', 'name=九&_version=0'),
        () => post('/products/1/delete', ''),
        () => post('/products/new', '1=1&'.repeat(50_001)),
        () => client.request('/products/new', { method: 'POST' }),
      );
      const left = [];
      for (const page of pages) left.push(...english(await page()));
      // The test app's own form has this one bare word.
      expect([...new Set(left)]).toEqual(['Save']);
    });
  });

  describe('also cover', () => {
    const { app, client, upload } = csvApp('sqlite', { LOCALE: 'ja' });

    it('an import', async () => {
      Object.assign(app.get(Catalogue), { messages: bracketed, language: 'ja' });
      const pages = [
        await client.request('/tags/import'),
        await upload('specimens', '⟦Day⟧,⟦Category⟧\n1/2/2024,一\n二'),
        await upload('specimens', '⟦Size⟧,⟦Flag⟧,一\n⟦Small⟧,⟦Yes⟧,', { preview: 1 }),
      ];
      pages.forEach(({ $ }) => $('#encoding, .csv-problems td:nth-child(3)').remove());
      expect(pages.map(({ status }) => status)).toEqual([200, 422, 200]);
      expect(pages.flatMap(english)).toEqual([]);
    });
  });
});
