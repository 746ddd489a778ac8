import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { jest } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { describeWith } from '../support/needs.js';
import { AWKWARD, workshop } from './app/app.js';
import { withOpenpyxl } from './openpyxl.js';

jest.setTimeout(300_000);

describeWith(['libreOffice', 'openpyxl'], 'LibreOffice', () => {
  const { client, add, parts, imported, problems } = workshop('sqlite', { TIME_ZONE: 'Europe/Berlin' });
  let folder: string;
  beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'purlin-office-'))));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  async function savedAs(filter: string, workbook: Buffer) {
    const [source, out] = [join(folder, 'book.xlsx'), join(folder, 'out')];
    writeFileSync(source, workbook);
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile'))}`;
    await promisify(execFile)('soffice', [
      profile,
      '--headless',
      '--convert-to',
      filter,
      '--outdir',
      out,
      source,
    ]);
    return readFileSync(join(out, `book.${filter.split(':')[0]}`));
  }

  async function exported() {
    for (const values of AWKWARD) await add(values);
    return (await client.request('/parts/export.xlsx')).bytes;
  }

  it('shows an export as it was meant', async () => {
    const shown = parse(await savedAs('csv:Text - txt - csv (StarCalc):44,34,76', await exported()));
    expect(shown.slice(1).map((row) => row.slice(1, 3))).toEqual(
      AWKWARD.map(({ name, code }) => [name, code]),
    );
    expect(shown[1].slice(3, 10)).toEqual(['-3', '€1,234.50', '12.5%', '0.3', '', '', 'TRUE']);
    expect([shown[2][4], shown[2][7], shown[4][8]]).toEqual([
      '1234567890123456789.01',
      '2024-02-29',
      '2024-07-01 12:00:00',
    ]);
  });

  it('saves an export again, and importing that changes nothing', async () => {
    await add({ name: 'x'.repeat(40_000) });
    expect(await imported(await savedAs('xlsx', await exported()))).toContain('0 updated, 6 unchanged');
  });

  it('works out formulas, whose values are then imported', async () => {
    const book = withOpenpyxl(`sheet.append(['Name', 'Price', 'Made', 'Listed', 'Code'])
sheet.append(['="Bo"&"lt"', '=100.1-100', '=DATE(2024,3,1)', '=1<2', '=""'])
sheet['C2'].number_format = 'd mmm yy'
save()`);
    expect(await problems(book)).toHaveLength(5);
    await imported(await savedAs('xlsx', book));
    expect(await parts()).toMatchObject([
      { name: 'Bolt', price: '0.10', made: '2024-03-01', listed: true, code: null },
    ]);
  });

  it.each(['xls', 'ods'])('saves an .%s file, which is refused by name', async (extension) => {
    expect(await problems(await savedAs(extension, await exported()))).toEqual([
      `This is an .${extension} file, which cannot be imported. Save it as "Excel Workbook (.xlsx)".`,
    ]);
  });
});
