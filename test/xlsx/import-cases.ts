import { fitToCell } from '../../src/cells/long-text.js';
import { problemsOn } from '../csv/app.js';
import { workshop } from './app/app.js';
import { merged, number, rows, workbookOf, zipOf } from './made-by-hand.js';

export function describeImports() {
  describe('An imported workbook', () => {
    const { add, upload, imported, problems, parts, noticeAfter } = workshop('sqlite', {
      LOCALE: 'de-DE',
      TIME_ZONE: 'Europe/Berlin',
    });
    const column = async (name: string) => (await parts()).map((part) => part[name]);

    it('gives its numbers as they are, whatever the locale, and without their noise', async () => {
      const sheet = rows(
        ['Stock', 'Price', 'Tax', 'Weight'],
        [number('2.5E4'), number('0.30000000000000004'), number('0.125', 1), number('1.234')],
        [number('2.9999999999999996'), number('9.999999999999432E-2'), number('0.07', 2), number('1E-7')],
        [number('-0'), number('12345678901234.56'), number(19), number(0.1 + 0.2)],
      );
      await imported(await workbookOf(sheet, { formats: [10, '0.0%;[Red]0.0%'] }));
      expect(await parts()).toMatchObject([
        { stock: 25_000, price: '0.30', tax: '12.5', weight: 1.234 },
        { stock: 3, price: '0.10', tax: '7.0', weight: 1e-7 },
        { stock: 0, price: '12345678901234.56', tax: '19.0', weight: 0.1 + 0.2 },
      ]);
    });

    it('has no real digits rounded away, and no cut text stored', async () => {
      const cut = fitToCell('x'.repeat(40_000));
      expect(await problems(await workbookOf(rows(['Name', 'Price'], [cut, number('11.8881')])))).toEqual([
        expect.stringContaining('has cut this text short'),
        expect.stringContaining('at most 2 decimal places'),
      ]);
    });

    it('gives a text field the code that a number is shown as', async () => {
      const formats = ['000', '00000\\-0000', '"No. "0000', '0.00', '#,##0 "days"', '0.00E+00', 9, 20, 46];
      const values = [7, 12345678, 12, 1.5, 1234, 4006381333931, 0.25, 0.6041666666666666, 1.5];
      const cells = values.map((value, at) => [number(value, at + 1)]);
      await imported(await workbookOf(rows(['Code'], ...cells, [number(12345, 1)]), { formats }));
      expect(await column('code')).toEqual([
        ...['007', '01234-5678', 'No. 0012', '1.50', '1234', '4006381333931', '25%', '14:30', '36:00'],
        '12345',
      ]);
    });

    it('does not let a number spoil a stored code, or stand for digits that it has lost', async () => {
      await add({ code: '007' });
      await upload(await workbookOf(rows(['Id', 'Code'], [number(1), number(7)])));
      expect(await column('code')).toEqual(['007']);
      const long = number('1.2345678901234499E+18');
      expect(await problems(await workbookOf(rows(['Code', 'Price'], [long, long])))).toEqual([
        expect.stringMatching(/^2 \| Code .* lost its last digits/),
        expect.stringMatching(/^2 \| Price .* 15 digits/),
      ]);
    });

    it.each([
      ['1900', '', 45352],
      ['1904', '<workbookPr date1904="1"/>', 43890],
    ])("reads dates of the %s system, and times on the app's clocks", async (_system, settings, day) => {
      const sheet = rows(
        ['Made', 'Checked'],
        [number(day, 1), number(`${day}.604166666664`, 2)],
        [number(day, 3), '<c t="d"><v>2024-03-01T14:30:00</v></c>'],
      );
      await imported(await workbookOf(sheet, { settings, formats: [14, 22, '[$-407]d\\. mmmm yyyy;@'] }));
      const expected = { made: '2024-03-01', checked: new Date('2024-03-01T13:30:00Z') };
      expect(await parts()).toMatchObject([expected, expected]);
    });

    it('reads shared, inline and rich strings, with any prefix', async () => {
      const strings =
        '<si><t>Name</t></si><si><r><rPr><b/></rPr><t xml:space="preserve">Bold </t></r><r><t>&amp; plain</t></r>' +
        '<rPh><t>reading</t></rPh></si><si><t>a_x000D_\r\nb &#x1F600;&#233;_x005F_x0041_</t></si>';
      const shared = (index: number) => [`<c t="s"><v>${index}</v></c>`];
      const inline = ['<c t="inlineStr"><is>\n <t><![CDATA[1 < 2]]></t>\n</is></c>'];
      const sheet = rows(shared(0), shared(1), shared(2), inline, ["'=1"]);
      const rewrite = (xml: string) => xml.replace(/<(\/?)(?=\w)/g, '<$1x:').replaceAll('r:id', 'd3p1:id');
      await imported(await workbookOf(sheet, { strings, rewrite }));
      expect(await column('name')).toEqual(['Bold & plain', 'a\nb 😀é_x0041_', '1 < 2', "'=1"]);
    });

    it("takes formulas' values, and names the sheet's row of one that has none", async () => {
      const sound = [
        '<c t="str"><f>A1</f><v>Bolt</v></c>',
        '<c><f>2*3</f><v>6</v></c>',
        '<c t="e"><v>#REF!</v></c>',
      ];
      const blank = ['<c t="str"><f>""</f><v></v></c>', '<c><f t="shared" si="0"/><v>0</v></c>'];
      const head = [
        [1, 'Stock list'],
        [4, 'Name', 'Stock', 'Remark'],
        [5, ...sound],
        [6, ...blank],
      ];
      const faulty = [
        [9, '<c t="e"><f>NA()</f><v>#N/A</v></c>'],
        [70, 'Nut', '<c><f>1+1</f><v/></c>'],
      ];
      expect(await problems(await workbookOf(rows(...head, ...faulty)))).toEqual([
        expect.stringMatching(/^9 \| Name \| #N\/A \| This cell shows an error/),
        expect.stringMatching(/^70 \| Stock \| =1\+1 \| This formula has not been worked out/),
      ]);
      // Some libraries store 0 for every formula, and ask the spreadsheet to work them out.
      expect(
        await problems(await workbookOf(rows(...head), { settings: '<calcPr fullCalcOnLoad="1"/>' })),
      ).toEqual([expect.stringMatching(/^6 \| Name/), expect.stringMatching(/^6 \| Stock/)]);
      await imported(await workbookOf(rows(...head)));
      expect(await parts()).toMatchObject([
        { name: 'Bolt', stock: 6 },
        { name: null, stock: 0 },
      ]);
    });

    it('reads merged and sparse cells, and passes over a note in the far corner', async () => {
      const at = (name: string, text: string) => `<c r="${name}" t="inlineStr"><is><t>${text}</t></is></c>`;
      const sheet = rows(
        [1, at('B1', 'Parts')],
        [2, at('B2', 'Name'), at('D2', 'Details')],
        [3, at('D3', 'Code'), at('F3', 'Stock')],
        [4, at('B4', 'Bolt'), at('D4', 'M4')],
        [5, at('D5', 'M5'), '<c r="F5"><v>2</v></c>'],
        [6, at('D6', 'M6')],
        [7, '<c r="B7" s="1"/>'],
        [1048576, at('XFD1048576', 'Note')],
      );
      const xml = `<dimension ref="A1:XFD1048576"/>${sheet}${merged('B1:F1', 'B2:B3', 'D2:F2', 'B4:B5', 'D6:F6')}`;
      expect(await imported(await workbookOf(xml))).toContain('column XFD');
      expect(await parts()).toMatchObject([
        { name: 'Bolt', code: 'M4', stock: null },
        { name: 'Bolt', code: 'M5', stock: 2 },
        { name: null, code: 'M6', stock: null },
      ]);
    });

    it('is read from the sheet that fits, or from the one that the user chooses with no second upload', async () => {
      const month = (name: string) => rows(['Name', 'Code', 'Stock'], [name]);
      const others = { Cover: rows(['Stock'], ['Counted in March']), Blank: '', _Old: month('Hidden') };
      expect(await imported(await workbookOf({ ...others, March: month('Bolt') }))).toContain('March');

      const both = await workbookOf({ ...others, April: month('Nut'), 'May &amp; June': month('Pin') });
      const question = await upload(both);
      expect(problemsOn(question)).toEqual([expect.stringContaining('could be meant: April, May & June.')]);
      await noticeAfter(await question.submit({ sheet: 'May & June' }, { button: 'Import' }));
      expect(await column('name')).toEqual(['Bolt', 'Pin']);
      expect(await problems(both, { sheet: 'July' })).toEqual([expect.stringContaining('no sheet "July"')]);
      expect(await problems(both, { sheet: 'Blank' })).toEqual(['The sheet is empty.']);
    });

    it('is refused when it is too large, whatever its directory says', async () => {
      const sheet = rows(['Name'], ['Bolt']);
      const sized = async (size: number) => {
        const bytes = await workbookOf(sheet + ' '.repeat(500_000));
        bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24);
        return upload(bytes);
      };
      const honest = await sized(201 * 1024 ** 2);
      expect(honest).toHaveStatus(413);
      expect(problemsOn(honest)).toEqual([expect.stringContaining('unpacks to more than 200 MB')]);
      expect(problemsOn(await sized(1000))).toEqual([expect.stringContaining('damaged')]);

      const strings = `<si><t>${'x'.repeat(30_000)}</t></si>`;
      const repeated = Array.from({ length: 8 }, () => Array<string>(1000).fill('<c t="s"><v>0</v></c>'));
      expect(await upload(await workbookOf(rows(['Name'], ...repeated), { strings }))).toHaveStatus(413);
      expect(await upload(await workbookOf(rows(['Name'], ...Array(101).fill(['Bolt']))))).toHaveStatus(413);
      expect(await parts()).toEqual([]);
    });

    it('says what to do with a file that is no sound workbook', async () => {
      const sheet = rows(['Stock'], [number(12345)]);
      const whole = await workbookOf(sheet, { compress: false });
      const compound = Buffer.from('d0cf11e0a1b11ae1', 'hex');
      const files: [Buffer, string][] = [
        [compound, 'an .xls file'],
        [Buffer.concat([compound, Buffer.from('EncryptedPackage', 'utf16le')]), 'password'],
        [await zipOf({ mimetype: 'spreadsheet', 'content.xml': '<a/>' }), 'an .ods file'],
        [await zipOf({ 'rows.csv': 'Name' }), 'not a workbook'],
        [whole.subarray(0, -30), 'damaged'],
        [Buffer.from(whole.toString('latin1').replace('12345', '12346'), 'latin1'), 'damaged'],
        [await workbookOf(sheet.replace('</row></sheetData>', '')), 'damaged'],
        [await workbookOf(rows(['Name'], ['<c t="s"><v>9</v></c>'])), 'damaged'],
        [await workbookOf(sheet, { rewrite: (xml) => `<!DOCTYPE a [<!ENTITY b "c">]>${xml}` }), 'damaged'],
        [await workbookOf(''), 'empty'],
      ];
      for (const [file, words] of files) {
        const response = await upload(file);
        expect([response.status, ...problemsOn(response)]).toEqual([422, expect.stringContaining(words)]);
      }
    });
  });
}
