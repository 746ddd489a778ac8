import { describeWith } from '../support/needs.js';
import { AWKWARD, workshop } from './app/app.js';
import { describeExports } from './export-cases.js';
import { describeImports } from './import-cases.js';
import { withOpenpyxl } from './openpyxl.js';

describeExports();
describeImports();

describeWith(['openpyxl'], 'openpyxl', () => {
  const { client, add, parts, imported } = workshop('sqlite', { TIME_ZONE: 'Europe/Berlin' });

  it('reads an export with its types, formats and layout', async () => {
    for (const values of AWKWARD) await add(values);
    const { bytes } = await client.request('/parts/export.xlsx');
    const code = `show({
  'rows': [row[1:-1] for row in sheet.values],
  'types': ''.join(cell.data_type for cell in sheet[2][:6]),
  'formats': [cell.number_format for cell in sheet[2][:7]] + [sheet['H3'].number_format],
  'layout': [sheet.title, sheet.freeze_panes, sheet.auto_filter.ref, sheet['A1'].font.b],
  'added': sheet.column_dimensions['C'].number_format,
  'width': sheet.column_dimensions['C'].width })`;
    const { rows, width, ...rest } = JSON.parse(String(withOpenpyxl(code, bytes)));

    const _ = null;
    expect(rows).toEqual([
      ['Name', 'Code', 'Stock', 'Price', 'Tax', 'Weight', 'Made', 'Checked', 'Listed'],
      ['=1+1', '007', -3, 1234.5, 0.125, 0.1 + 0.2, _, _, true],
      [
        '  two  spaces ',
        '4006381333931',
        _,
        '1234567890123456789.01',
        _,
        _,
        { date: '2024-02-29 00:00:00' },
        _,
        _,
      ],
      // It does not undo the escape of a control character.
      ['a_x0041__x0001_<&>"\nb 😀', '1E5', _, _, _, _, '1899-12-31', _, false],
      ["'quoted", '1-2', _, _, _, _, '1900-02-28', { date: '2024-07-01 12:00:00.123000' }, _],
      ['TRUE', '@x', _, _, _, 1e-7, _, '2024-10-27T00:30:00.000Z', _],
    ]);
    expect(rest).toEqual({
      types: 'nssnnn',
      formats: ['0', '@', '@', '#,##0', '"€"#,##0.00', '0.0%', 'General', 'yyyy\\-mm\\-dd'],
      layout: ['Parts', 'A2', 'A1:K6', true],
      added: '@',
    });
    expect(width).toBeGreaterThan('4006381333931'.length);
  });

  it('edits an export, and only that edit is imported', async () => {
    for (const values of AWKWARD.filter(({ code }) => code !== '1E5')) await add(values);
    const before = await parts();
    const { bytes } = await client.request('/parts/export.xlsx');
    expect(await imported(withOpenpyxl(`sheet['D3'] = 1250\nsave()`, bytes))).toContain(
      '1 updated, 3 unchanged',
    );
    expect(await parts()).toEqual(before.with(1, Object.assign(before[1], { stock: 1250 })));
  });

  it('writes a workbook that is imported', async () => {
    const code = `book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
for row in [['Parts in stock'], [], ['Code', 'Price', 'Made', 'Checked', 'Listed'],
    [7, 1.1 * 3, datetime.date(2024, 3, 1), datetime.datetime(2024, 7, 1, 12, 30), True]]: sheet.append(row)
sheet.merge_cells('A1:E1')
sheet['A4'].number_format = '000'
save()`;
    await imported(withOpenpyxl(code));
    expect(await parts()).toMatchObject([
      {
        code: '007',
        price: '3.30',
        made: '2024-03-01',
        checked: new Date('2024-07-01T10:30Z'),
        listed: true,
      },
    ]);
  });
});
