import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { guard, joinItems, linesOf, splitItems, unguard } from '../../src/cells/cell-text.js';
import { decode } from '../../src/csv/decode.js';
import { CsvRefusal } from '../../src/csv/problem.js';
import { readTable } from '../../src/csv/read-table.js';
import { dataFolder, describeWith } from '../support/needs.js';

const seeded = { seed: 4, numRuns: 200 };
const score = (cells: readonly string[]) => cells.filter((cell) => /^(name|city)$/.test(cell)).length;
const read = (text: string, mostRows = 100) => readTable(text, { score, mostRows });
const cellsOf = async (text: string) => (await read(text)).rows.map(({ cells }) => cells);
const awkward = fc.string({
  unit: fc.constantFrom(...`a1é😀 \u00a0\u2003\ufeff\t\r\n,;|"'=+-@＝\\`),
  maxLength: 6,
});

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

  it.each([
    ['en-US', 'windows-1250', 'Dvořák', 'line 2 would read "Dvoøák"'],
    ['en-US', 'windows-1251', 'Москва', 'line 2 would read "Ìîñêâà"'],
    ['de-DE', 'windows-1251', 'Москва', 'line 2 would read "Ìîñêâà"'],
    ['de-DE', 'windows-1250', 'Wrocław', 'line 2 would read "Wroc³aw"'],
    ['ru-RU', 'windows-1252', 'Müller', 'line 2 would read "Mьller"'],
    ['en-US', 'shift_jis', '東京の机', 'Choose the encoding'],
  ])('is asked for in %s when it is %s, and then obeyed', (locale, encoding, word, message) => {
    const bytes = iconv.encode(`name\n${word}`, encoding);
    expect(() => decode(bytes, locale)).toThrow(message);
    expect(decode(bytes, locale, encoding)).toBe(`name\n${word}`);
  });

  it('names the line of a stray byte in UTF-8', () => {
    const bytes = Buffer.concat([Buffer.from('name\nZoë\nCaf'), Buffer.from([0xe9])]);
    expect(() => decode(bytes, 'de-DE')).toThrow('read as UTF-8, but "Caf\uFFFD" in line 3');
  });

  it('tells a workbook from text', () => {
    expect(() => decode(Buffer.from('PK\x03\x04...'), 'en')).toThrow('This is a workbook');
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
