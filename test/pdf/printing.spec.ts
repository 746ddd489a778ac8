import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { jest } from '@jest/globals';
import { Controller, Get, Logger } from '@nestjs/common';
import fc from 'fast-check';
import {
  Access,
  actAs,
  AllowHtml,
  Area,
  Authorize,
  AuthorizeAs,
  column,
  defineEntity,
  Files,
  FromRecord,
  ImageUpload,
  pdf,
  Printer,
  type StoredFile,
  view,
} from 'purlin';
import { swatch } from '../../areas/home/seed/swatch.js';
import { Typesetter } from '../../src/pdf/typesetter.js';
import { Repositories } from '../../src/records/repository.js';
import { packageRoot } from '../../src/support/package-root.js';
import { describeWith } from '../support/needs.js';
import { serve } from '../support/site.js';
import { readPdf } from './read-pdf.js';

class Quote {
  id!: number;
  title!: string;
  @Access({ read: ['Manager'] }) margin?: string;
  @AllowHtml() terms?: string;
  @ImageUpload() photo?: StoredFile;
}

const QuoteEntity = defineEntity(Quote, {
  tableName: 'quotes',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    title: column.text(),
    margin: column.text({ nullable: true }),
    terms: column.text({ nullable: true }),
    photo: column.file({ nullable: true }),
  },
});

@Controller('quotes')
class QuotesController {
  @Authorize({ roles: ['Manager', 'Sales'] })
  @Get(':id')
  details(@FromRecord(Quote) quote: Quote) {
    return view(quote);
  }

  @AuthorizeAs(QuotesController, 'details')
  @Get(':id/print.pdf')
  print(@FromRecord(Quote) quote: Quote) {
    return pdf(quote);
  }
}

@Area({ name: 'shop', controllers: [QuotesController], entities: [QuoteEntity] })
class ShopArea {}

const MATH_FONT = join(packageRoot, 'node_modules/dejavu-fonts-ttf/ttf/DejaVuMathTeXGyre.ttf');
const MARGIN = 51;
const [manager, seller] = ['Manager', 'Sales'].map((role) => ({ id: role, name: role, roles: [role] }));

describeWith(['pdfTools'], 'printing', () => {
  const site = serve({
    imports: [ShopArea],
    options: { title: 'Acme', theme: { logo: 'icon.svg' }, pdf: { fallbackFonts: [MATH_FONT] } },
    settings: { LOCALE: 'en-GB' },
    files: {
      'locales/en-GB.json': '{ "Page {page} of {pages}": "Sheet {page} of {pages}" }',
      'areas/shop/views/quotes/print.njk': `{% set title = model.title %}<h1>{{ title }}</h1>
        {% call columns(1) %}{% for name in ["margin", "terms", "photo"] %}{{ detail(model, name) }}{% endfor %}{% endcall %}`,
      'views/shared/any.njk': '{% set title = "Trial" %}{{ model | safe }}',
      'views/shared/bare.njk': '{% set layout = false %}{{ model | safe }}',
    },
    tables: (schema) =>
      schema.createTable('quotes', {
        id: { type: 'integer', primary: true, generated: true },
        title: { type: 'text' },
        margin: { type: 'text', nullable: true },
        terms: { type: 'text', nullable: true },
        photo: { type: 'text', nullable: true },
      }),
  });
  const warn = jest.spyOn(Logger.prototype, 'warn');
  const warnings = () => warn.mock.calls.join('\n');
  beforeEach(() => void warn.mockClear());

  const add = (values: Partial<Quote>) =>
    site.app
      .get(Repositories)
      .of(Quote)
      .add({ title: 'Roof', ...values });
  const printer = () => site.app.get(Printer);
  const print = async (markup: string, name = 'any', data = {}) =>
    readPdf((await printer().print(markup, { name, data })).bytes);
  const numbered = (count: number, each: (n: number) => string) =>
    Array.from({ length: count }, (_, n) => each(n + 1)).join(' ');
  const outsideMargins = ({ pages }: ReturnType<typeof readPdf>) =>
    pages.flatMap(({ words, width, height }) =>
      words.filter(
        ({ left, right, top, bottom }) => Math.min(left, top, width - right, height - bottom) < MARGIN - 2,
      ),
    );

  describe("a record's document", () => {
    it('opens in the browser, on the letterhead, with its fonts in it', async () => {
      const { id } = await add({ title: 'Roof 3/4 <b>' });

      const answer = await site.visitor(seller).get(`/shop/quotes/${id}/print.pdf`);

      expect(answer.headers['content-type']).toBe('application/pdf');
      expect(answer.headers['content-disposition']).toBe('inline; filename="Roof 3-4 -b-.pdf"');
      const { texts, fonts, pages } = readPdf(answer.bytes);
      expect(texts).toEqual(['Acme Roof 3/4 <b> Acme · Roof 3/4 <b> Sheet 1 of 1']);
      expect(fonts).toEqual([expect.stringMatching(/yes yes yes/), expect.stringMatching(/yes yes yes/)]);
      expect([pages[0].width, pages[0].height].map(Math.round)).toEqual([595, 842]);
      expect(warnings()).toBe('');
    });

    it('is for those who may open its details', async () => {
      const { id } = await add({});

      const statusFor = async (roles: string[], key = id) =>
        (await site.visitor({ id: 1, name: 'A', roles }).get(`/shop/quotes/${key}/print.pdf`)).status;

      expect([await statusFor(['Driver']), await statusFor(['Sales'], 999)]).toEqual([403, 404]);
    });

    it('is the same from code with no request, and has only what the actor may read', async () => {
      const quote = await add({ margin: 'eleven per cent' });

      const [forSeller, forManager] = await Promise.all(
        [seller, manager].map((user) => actAs({ user }, () => printer().print(quote))),
      );

      expect(readPdf(forManager.bytes).texts[0]).toContain('Margin eleven per cent');
      expect(readPdf(forSeller.bytes).texts[0]).not.toMatch(/Margin|eleven/);
      const answer = await site.visitor(seller).get(`/shop/quotes/${quote.id}/print.pdf`);
      expect(forSeller).toEqual({ name: 'Roof.pdf', type: 'application/pdf', bytes: answer.bytes });
    });

    it('shows an upload, and names one that it cannot show', async () => {
      const png = swatch([200, 80, 40], 9);
      const damaged = Buffer.from(png).fill(7, 50, 90);
      const printed = async (bytes: Buffer) => {
        const quote = await add({ photo: await site.app.get(Files).add({ name: 'site.png', bytes }) });
        return readPdf((await printer().print(quote)).bytes);
      };

      expect((await printed(png)).images).toHaveLength(1);
      expect(await printed(damaged)).toMatchObject({
        images: [],
        texts: [expect.stringContaining('[site.png]')],
      });
      expect(warnings()).toContain('must be a sound PNG or JPEG');
    });

    it('sets rich text, and loads nothing that it names', async () => {
      let requests = 0;
      const server = createServer((_, response) => response.end(String(++requests)));
      await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
      writeFileSync(join(site.root, 'private.png'), swatch([0, 0, 0], 9));
      const sources = [
        `http://127.0.0.1:${(server.address() as AddressInfo).port}/a.png`,
        join(site.root, 'private.png'),
        '/assets/icon.svg',
      ];
      const terms = `<ol><li>One <b>bold</b></li><li>Two<ul><li>inner</li></ul></li></ol>
        <footer class="every-page"><p class="page-break">Still here</p></footer>
        ${sources.map((source, n) => `<img src="${source}" alt="p${n}">`).join('')}`;

      const { bytes } = await printer()
        .print(await add({ terms }))
        .finally(() => server.close());

      expect(readPdf(bytes)).toMatchObject({
        images: [],
        texts: [expect.stringContaining('Terms 1. One bold 2. Two • inner Still here [p0] [p1] [p2] Acme')],
      });
      expect(requests).toBe(0);
    });
  });

  describe('pages', () => {
    it('repeat the heading of a table, keep each row whole, and are counted', async () => {
      const rows = numbered(70, (n) => `<tr><td>row${n}<br>end${n}</td><td class="right">${n}.00</td></tr>`);

      const { texts } = await print(
        `<table><thead><tr><th>Item</th><th>Sum</th></tr></thead>${rows}<tfoot><tr><td>All</td></tr></tfoot></table>`,
      );

      expect(texts.length).toBeGreaterThan(2);
      texts.forEach((text, index) =>
        expect(text).toMatch(
          new RegExp(
            `Item Sum (row(\\d+) end\\2 \\2\\.00 )+(All )?Acme · Trial Sheet ${index + 1} of ${texts.length}$`,
          ),
        ),
      );
      expect(
        texts
          .join(' ')
          .match(/row\d+|All/g)
          ?.join(' '),
      ).toBe(`${numbered(70, (n) => `row${n}`)} All`);
    });

    it('carry on a cell that is taller than a page, and break a word that is wider', async () => {
      const document = await print(`<table><thead><tr><th>Item</th><th>Code</th><th>Sum</th></tr></thead>
        <tr><td>${numbered(900, (n) => `w${n}`)}</td><td>${'Z'.repeat(1500)}</td><td>1,234,567.89</td></tr></table>`);

      const text = document.texts.join(' ');
      expect(document.texts.length).toBeGreaterThan(1);
      expect(text.match(/w\d+/g)?.join(' ')).toBe(numbered(900, (n) => `w${n}`));
      expect(text.match(/Z/g)).toHaveLength(1500);
      expect(text).toContain('1,234,567.89');
      expect(outsideMargins(document)).toEqual([]);
    });

    it('break where the view says, and never under a heading', async () => {
      const fillers = [46, 47, 48, 49, 50, 51, 52].map(
        (lines) => `<div class="page-break">${'line<br>'.repeat(lines)}</div><h2>Title</h2><p>first</p>`,
      );

      const { texts } = await print(
        `<header class="later-pages">Continued</header>${fillers.join('')}`,
        'bare',
      );

      expect(texts.filter((text) => text.includes('line line'))).toHaveLength(fillers.length);
      expect(texts.filter((text) => text.includes('Title first'))).toHaveLength(fillers.length);
      expect(texts).toContain('Continued Title first');
      expect(texts[0]).toMatch(/^line/);
    });

    it('have the size that the view names', async () => {
      const sizeOf = async (paper: string) => {
        const [{ width, height }] = (await print('Text', 'any', { paper })).pages;
        return [width, height].map(Math.round);
      };

      expect(await sizeOf('Letter landscape')).toEqual([792, 612]);
      expect(await sizeOf('100x150mm')).toEqual([283, 425]);
      await expect(sizeOf('A44')).rejects.toThrow('There is no paper "A44". Give A3, A4');
    });

    it('lose no letter and stay inside the margins, however the markup is nested', async () => {
      const text = fc.tuple(fc.constantFrom('q', 'qq q ', 'qqqqq '), fc.constantFrom(1, 3, 40, 400));
      const { node } = fc.letrec<{ node: string }>((tie) => ({
        node: fc.oneof(
          { maxDepth: 4, depthSize: 'large' },
          text.map(([word, times]) => word.repeat(times)),
          fc
            .tuple(
              fc.constantFrom(
                'p',
                'h2',
                'b',
                'li',
                'ul',
                'blockquote',
                'pre',
                'table',
                'td',
                'div class="shaded"',
                'div class="keep-together"',
                'div class="in-columns-3"',
                'dl class="record-totals"',
              ),
              fc.array(tie('node'), { maxLength: 3 }),
            )
            .map(([tag, inner]) => `<${tag}>${inner.join('')}</${tag.split(' ')[0]}>`),
          fc
            .tuple(
              fc.array(tie('node'), { maxLength: 3 }),
              fc.constantFrom('', 'colspan="99999"', 'rowspan="2"', 'width="90%"'),
            )
            .map(
              ([cells, attribute]) =>
                `<table>${cells.map((cell) => `<tr><td ${attribute}>${cell}</td><td>q</td></tr>`).join('')}</table>`,
            ),
        ),
      }));
      const seed = Number(process.env.PURLIN_TEST_SEED ?? 1);
      const samples = fc.sample(node, { seed, numRuns: Number(process.env.PURLIN_TEST_RUNS ?? 25) });
      const markup = [
        ...samples,
        '<dl class="record-totals">q</dl><div class="detail">q</div>',
        `${'<blockquote><ul><li>q'.repeat(300)}`,
      ].join('<hr>');

      const document = await print(markup, 'bare');

      const count = (all: string) => all.replace(/<.*?>/g, '').match(/q/g)?.length;
      expect(count(document.texts.join(''))).toBe(count(markup));
      expect(outsideMargins(document)).toEqual([]);
    });
  });

  describe('characters', () => {
    it('of Latin, Greek and Cyrillic are printed in every face', async () => {
      const words = 'Łódź Việt İşçi Ελληνικά Москва Україна €£₽';

      const { texts } = await print(
        ['span', 'b', 'i'].map((tag) => `<p><${tag}>${words.normalize('NFD')}</${tag}></p>`).join(''),
        'bare',
      );

      expect(texts).toEqual([[words, words, words].join(' ')]);
      expect(warnings()).toBe('');
    });

    it('that the font lacks come from an added one, or else are marked and logged', async () => {
      const { texts, fonts } = await print('<p>a𝔄b 東x</p>');

      expect(texts[0]).toContain('a𝔄b \uFFFDx');
      expect(fonts.join()).toContain('DejaVuMath');
      expect(warnings()).toMatch(/^In the document "Trial": No font has "東" \(U\+6771\), .* fallbackFonts/);
    });

    it('of a right-to-left script run that way, across lines too', async () => {
      const { pages } = await print(`<p>To א בב 123 גגג now</p><p>${'ד '.repeat(150)}הה</p>`, 'bare');

      const tops = [...new Set(pages[0].words.map(({ top }) => top))].sort((a, b) => a - b);
      const lineAt = (top?: number) =>
        pages[0].words
          .filter((word) => word.top === top)
          .sort((a, b) => a.left - b.left)
          .map(({ text }) => text);
      expect(lineAt(tops[0])).toEqual(['To', 'גגג', '123', 'בב', 'א', 'now']);
      expect(lineAt(tops.at(-1)).join('')).toMatch(/^ההד+$/);
    });
  });

  describe('the thread', () => {
    const manuscript = (markup: string) => ({
      markup,
      pictures: new Map(),
      fallbackFonts: [],
      paper: 'A4',
      accent: '#000',
    });
    const endless = manuscript('<p>Some words</p>'.repeat(200_000));

    it('leaves the app free, refuses more than may wait, and drops a document that is given up', async () => {
      const { id } = await add({});
      const typesetter = new Typesetter({ waiting: 1 });
      const giveUp = new AbortController();
      const long = typesetter.set(endless, giveUp.signal).catch((error: unknown) => error);
      const next = typesetter.set(manuscript('Next'));

      await expect(typesetter.set(manuscript('Third'))).rejects.toMatchObject({ status: 503 });
      expect((await site.get(`/shop/quotes/${id}`)).status).toBe(302);
      giveUp.abort('gone');

      expect(await long).toBe('gone');
      expect(readPdf((await next).bytes).texts).toEqual(['Next']);
      const fontless = { ...manuscript('東'), fallbackFonts: [{ regular: 'lost.ttf' }] };
      await expect(typesetter.set(fontless)).rejects.toThrow('The font lost.ttf cannot be used');
      await typesetter.close();
    });

    it('ends a document that takes too long', async () => {
      await expect(new Typesetter({ seconds: 0.05 }).set(endless)).rejects.toThrow(
        'A document was not finished in 0.05 s. Print less at once, or raise pdf.seconds',
      );
    });
  });
});
