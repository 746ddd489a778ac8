import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { guard, joinItems, linesOf, splitItems, unguard } from '../../src/cells/cell-text.js';
import { dateText } from '../../src/cells/date-cells.js';
import { isLookAlike } from '../../src/cells/look-alikes.js';
import { numberText } from '../../src/cells/number-cells.js';
import { CODE_PAGES } from '../../src/csv/code-pages.js';
import { decode } from '../../src/csv/decode.js';
import { CsvRefusal } from '../../src/csv/problem.js';
import { readTable } from '../../src/csv/read-table.js';
import { Locale } from '../../src/locale/locale.js';
import type { Field } from '../../src/model/field.js';
import { dataFolder, describeWith } from '../support/needs.js';

const seeded = { seed: 4, numRuns: 200 };
const score = (cells: readonly string[]) => cells.filter((cell) => /^(name|city)$/.test(cell)).length;
const read = (text: string, mostRows = 100) => readTable(text, { score, mostRows });
const cellsOf = async (text: string) => (await read(text)).rows.map(({ cells }) => cells);
const awkward = fc.string({
  unit: fc.constantFrom(...`a1é😀 \u00a0\u2003\ufeff\t\r\n,;|"'=+-@＝\\`),
  maxLength: 6,
});

/** The code pages of East Asia have a few foreign letters too, and each other's characters. */
function isSavedIn(name: string, encoding: string) {
  const homes: Record<string, string> = {
    ja: '田中さん',
    'zh-Hans': '王小明',
    'zh-Hant': '王小明',
    ko: '김민준',
  };
  const [language] = CODE_PAGES[encoding];
  if (language in homes) return homes[language] === name;
  return /^[\p{sc=Latn}]/u.test(name) ? !/^(ar|vi|et|tr)$/.test(language) || /[ğıēė]/.test(name) : true;
}

describe("A file's encoding", () => {
  const text = 'name,city\nZoë Müller,Łódź 😀\n';

  it.each([
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16be', true],
    ['utf-16le', false],
    ['utf-16be', false],
    ['utf-32le', true],
  ])('is found for %s (with a mark: %s), whatever was chosen', (encoding, addBOM) => {
    expect(decode(iconv.encode(text, encoding, { addBOM }), 'en-US', 'windows-1251')).toBe(text);
  });

  it.each([
    ['en-US', 'windows-1252', 'Café Müller – £5 “net”'],
    ['en-US', 'windows-1252', 'José García, México, Málaga'],
    ['de-DE', 'windows-1252', 'Jürgen Weiß, 5 €'],
    ['fr-FR', 'windows-1252', 'Crème à la française'],
    ['cs-CZ', 'windows-1250', 'Dvořák, příští'],
    ['pl-PL', 'windows-1250', 'Żółć z Łodzi'],
    ['ru-RU', 'windows-1251', 'Москва'],
    ['ja-JP', 'shift_jis', '東京の机'],
    ['zh-CN', 'gbk', '北京的桌子'],
    ['zh-TW', 'big5', '臺北的桌子'],
  ])('is taken in %s to be %s', (locale, encoding, words) => {
    expect(decode(iconv.encode(`name\n${words}`, encoding), locale)).toBe(`name\n${words}`);
  });

  const readingsOf = (bytes: Buffer, locale: string) => {
    try {
      return decode(bytes, locale);
    } catch (error) {
      return (error as CsvRefusal).readings!;
    }
  };

  it.each([
    ['en-US', 'windows-1250', 'Dvořák'],
    ['en-US', 'macintosh', 'José Jörg'],
    ['de-DE', 'cp850', 'Jörg Müller'],
    ['en-US', 'cp850', 'Straße'],
    ['de-DE', 'windows-1251', 'Москва'],
    ['de-DE', 'windows-1250', 'Wrocław'],
    ['fr-FR', 'windows-1250', 'Kovačič'],
    ['ru-RU', 'windows-1252', 'Müller'],
    ['en-US', 'shift_jis', '東京の机'],
  ])(
    'is asked for in %s when it is %s, with the right words first, and then obeyed',
    (locale, encoding, words) => {
      const bytes = iconv.encode(`name\n${words}`, encoding);
      const readings = readingsOf(bytes, locale) as { words: string[] }[];
      expect(readings.slice(0, 3).map((each) => each.words.join(' '))).toContain(words);
      expect(decode(bytes, locale, encoding)).toBe(`name\n${words}`);
    },
  );

  it('never garbles a name, in any code page and any locale', () => {
    const names =
      'José Jörg María François Søren Åsa João Müller Núñez Hélène Łukasz Michał Dvořák Šťastný Kovačič Győző Ştefan Çağrı ' +
      'Işık Bērziņš Jurgė Иван Ольга Київ Νίκος Ελένη שרה محمد สมชาย 田中さん 王小明 김민준';
    const garbled = ['en-US', 'de-DE', 'fr-FR', 'pl-PL', 'ru-RU', 'ja-JP'].flatMap((locale) =>
      Object.keys(CODE_PAGES).flatMap((encoding) =>
        names.split(' ').flatMap((name) => {
          const bytes = iconv.encode(name, encoding);
          if (iconv.decode(bytes, encoding) !== name || !isSavedIn(name, encoding)) return [];
          const read = readingsOf(bytes, locale);
          const isRight =
            typeof read === 'string' ? read === name : read.some(({ words }) => words[0] === name);
          return isRight ? [] : `${name} in ${encoding}, for ${locale}: ${JSON.stringify(read)}`;
        }),
      ),
    );
    expect(garbled).toEqual([]);
  });

  it('names the line of a stray byte in UTF-8', () => {
    const bytes = Buffer.concat([Buffer.from('name\nZoë\nCaf'), Buffer.from([0xe9])]);
    expect(() => decode(bytes, 'de-DE')).toThrow('read as UTF-8, but "Caf\uFFFD" in line 3');
  });
});

describe("A file's table", () => {
  it.each([
    ['commas', 'name,city\nAda,"Ely, UK"\n'],
    ['semicolons', 'name;city\r\nAda;Ely, UK\r\n'],
    ['tabs', 'name\tcity\rAda\tEly, UK'],
    ['bars', 'name|city\nAda|Ely, UK'],
    ['a line that names the delimiter', 'sep=;\nname;city\nAda;Ely, UK'],
    ['spaces around cells', ' name , city \n Ada , "Ely, UK" \n'],
    ['a title and empty rows', 'Staff; by city, 2024\nname,all\n\nname,city\n,\n  \nAda,"Ely, UK"\n,\n\n'],
  ])('is read with %s', async (_what, text) => {
    expect(await cellsOf(text)).toEqual([['Ada', 'Ely, UK']]);
  });

  it('keeps empty cells between tabs, and a quote inside a cell', async () => {
    expect(await cellsOf('name\tcity\tsize\n\t\t5" nail\n"a"\t\t')).toEqual([
      ['', '', '5" nail'],
      ['a', '', ''],
    ]);
  });

  it('numbers rows as a spreadsheet does', async () => {
    const { rows } = await read('Staff\n\nname,city\n"A\nda",Ely\n\nBo,Rye');
    expect(rows.map(({ number }) => number)).toEqual([4, 6]);
  });

  it.each([
    ['name,city\nAda,Ely\nBo,"Rye\nCy,Ayr', 3, 'never closes'],
    [`name,city\n${'x,'.repeat(5000)}`, 2, 'more than 1000 cells'],
    [`name\n${'Ada\n'.repeat(101)}`, undefined, 'more than 100 rows'],
    [' \n,,\n', undefined, 'is empty'],
  ])('is refused with its cause (%#)', async (text, row, message) => {
    await expect(read(text)).rejects.toMatchObject({ row, message: expect.stringContaining(message) });
  });

  it('is read or refused, whatever the bytes', async () => {
    const bytes = fc.oneof(
      fc.uint8Array(),
      fc.array(awkward).map((parts) => Buffer.from(parts.join(''))),
    );
    const property = fc.asyncProperty(bytes, async (content) => {
      const reading = async () => read(decode(Buffer.from(content), 'en'));
      await reading().catch((error) => expect(error).toBeInstanceOf(CsvRefusal));
    });
    await fc.assert(property, seeded);
  });
});

describe('A cell as a spreadsheet shows it', () => {
  const money = { kind: 'decimal', required: true } as Field;
  const amount = (cell: string, field = money) => numberText(cell, field, { isChosen: false });
  const day = (cell: string, tag = 'en-US') => dateText(cell, { kind: 'date' } as Field, new Locale(tag), {});

  it.each([
    [' $1,618.50 ', '1618.50'],
    [' $-   ', '0'],
    ['- €', '0'],
    [' $(4,533.75)', '-4533.75'],
    ['($4,533.75)', '-4533.75'],
    ['-$ 5.25', '-5.25'],
    ['€ -5,25', '-5.25'],
    ['5,25- €', '-5.25'],
    ['12,- €', '12'],
    ['Fr. 12.–', '12'],
    ['R$ 1.234,50', '1234.50'],
    ['12,50 zł', '12.50'],
    ['1\u00a0234,50 Kč', '1234.50'],
    ['kr. 1.234,50', '1234.50'],
    ['CHF 1’234.50', '1234.50'],
    ['1 234,50 $ US', '1234.50'],
    ['1 234,50 руб.', '1234.50'],
    ['₹ 1,23,456.50', '123456.50'],
    ['1,234,567円', '1234567'],
  ])('is the amount %j', (cell, expected) => expect(amount(cell)).toBe(expected));

  it.each(['5K', '12 kg', '1$50', '12 PCS'])('is left for the form to refuse: %j', (cell) => {
    expect(amount(cell)).toBe(cell);
  });

  it('is a percentage as its field counts them, and a dash only where that must be zero', () => {
    const percent = (fraction: boolean) => ({ ...money, format: { as: 'percent', fraction } }) as Field;
    expect([amount('12,5 %', percent(false)), amount('12.5%', percent(true))]).toEqual(['12.5', '0.125']);
    expect(amount('12.5%')).toEqual({ message: expect.stringContaining('could be 12.5 or 0.125') });
    expect(amount('-', { ...money, required: false })).toEqual({
      message: expect.stringContaining('or no value'),
    });
  });

  it.each([
    ...[
      '15-Mar-24',
      '3/15/24',
      '15/03/24',
      '15.03.24',
      'Mar 15, 24',
      'Friday, March 15, 2024',
      'Fri 3/15/2024',
    ],
    ...['15. Mrz 24', 'Freitag, 15. März 2024', '15-mars-24', 'vendredi 15 mars 2024', '15 marca 2024 r.'],
    ...[
      'viernes, 15 de marzo de 2024',
      'sexta-feira, 15 de março de 2024',
      '15-mrt-24',
      '15-III-24',
      '15 марта 2024 г.',
    ],
    ...[
      '2024. március 15.',
      '15. maaliskuuta 2024',
      '2024年3月15日 金曜日',
      '2024년 3월 15일',
      '3/15/24 12:00 AM',
    ],
  ])('is the date %j', (cell) => expect(day(cell)).toBe('2024-03-15'));

  it.each([
    ['1/2/24', 'en-US', '2024-02-01 or 2024-01-02'],
    ['24-03-15', 'en-US', '2015-03-24 or 2024-03-15'],
    ['24/03/15', 'ja-JP', '2015-03-24 or 2024-03-15'],
    ['15-Mar-45', 'en-US', '1945-03-15 or 2045-03-15'],
    ['15 listopada 2024', 'en-US', 'Write the month as a number'],
    ['Mar-24', 'en-US', 'lacks its day or its year'],
  ])('leaves a doubt about the date %j', (cell, tag, message) => {
    expect(day(cell, tag)).toEqual({ message: expect.stringContaining(message) });
  });

  it('is read first in the language of the app', () => {
    expect([day('15 listopada 2024', 'pl'), day('15-03-24', 'nl'), day('1-Jan-85')]).toEqual([
      '2024-11-15',
      '2024-03-15',
      '1985-01-01',
    ]);
  });

  it('is known for what is left of a code, and not taken for that when someone has changed it', () => {
    const remnants = [
      ['4.00638E+12', '4006381333931'],
      ['4,006381333931E+012', '4006381333931'],
      ['1234567890123450000', '1234567890123456789'],
      ['1234567890123460000', '1234567890123456789'],
      ['7', '007'],
      ['1.1', '1.10'],
      ['1.20E+04', '12E3'],
      ['2-Jan', '1-2'],
      ['01.02.2025', '1.2'],
      ['02-Sep', 'SEPT2'],
      ['3/1/24', '2024-03-01'],
      ['12:30:00 PM', '12:30'],
      ['?ód?', 'Łódź'],
    ];
    const changes = [
      ['007', '7'],
      ['08', '008'],
      ['8', '007'],
      ['4006381333932', '4006381333931'],
      ['1234567890123456788', '1234567890123456789'],
      ['100000000000001', '100000000000000'],
      ['5.00638E+12', '4006381333931'],
      ['2024-01-03', '2024-03-01'],
      ['1-3', '1-2'],
      ['Why?', 'Why!'],
    ];
    expect([...remnants, ...changes].filter(([cell, text]) => isLookAlike(cell, text))).toEqual(remnants);
  });
});

describe('Written cells', () => {
  it.each(['=1+1', '+44 20', '-x', '@sum', '\t=1', '  =1', '＝1'])('keep %j from being a formula', (text) => {
    expect(guard(text)).toBe(`'${text}`);
  });

  it('read back as they were', async () => {
    const rows = fc.array(fc.tuple(awkward, fc.constant('key'), awkward), { minLength: 1 });
    const property = fc.asyncProperty(rows, fc.constantFrom(',', ';'), async (texts, delimiter) => {
      const cells = await cellsOf(
        linesOf([['name', 'id', 'city'], ...texts.map((row) => row.map(guard))], delimiter),
      );
      expect(cells.map((row) => row.map(unguard))).toEqual(texts);
    });
    await fc.assert(property, seeded);
  });

  it('hold lists', () => {
    const items = fc.array(awkward.filter(Boolean));
    fc.assert(
      fc.property(items, (list) => void expect(splitItems(joinItems(list))).toEqual(list)),
      seeded,
    );
    expect(splitItems('Red, Green')).toEqual(['Red', 'Green']);
    expect(splitItems('Lee, Ann; Roe, Bo')).toEqual(['Lee, Ann', 'Roe, Bo']);
  });
});

describeWith(['data'], 'csv-spectrum', () => {
  it('parses as expected', async () => {
    const folder = join(dataFolder, 'csv-spectrum');
    const names = readdirSync(join(folder, 'csvs'));
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      const { headings, rows } = await read(decode(readFileSync(join(folder, 'csvs', name)), 'en'));
      const records = rows.map(({ cells }) =>
        Object.fromEntries(cells.map((cell, at) => [headings.cells[at], cell])),
      );
      const expected = JSON.parse(readFileSync(join(folder, 'json', name.replace('.csv', '.json')), 'utf8'));
      expect({ name, records }).toEqual({ name, records: expected });
    }
  });
});
