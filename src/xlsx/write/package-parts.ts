import { DECLARATION, escaped, SPREADSHEET } from './xml.js';

const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const NAME_LENGTH = 31;

export const ROOT_RELATIONSHIPS = relationshipsXml([['officeDocument', 'xl/workbook.xml']]);

export function sheetPath(index: number): string {
  return `worksheets/sheet${index + 1}.xml`;
}

/** The parts that tie a workbook together, by path. `ranges` has the cells of each sheet, and `printed` the columns to print. */
export function packageParts(
  title: string,
  ranges: readonly string[],
  printed: string,
): Record<string, string> {
  const names = ranges.map((_range, index) => sheetName(title, index));
  const sheets = names.map(
    (name, index) => `<sheet name="${escaped(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const definitions = names.map((name, index) => {
    const sheet = escaped(`'${name.replaceAll("'", "''")}'`);
    return (
      `<definedName name="_xlnm._FilterDatabase" localSheetId="${index}" hidden="1">${sheet}!${ranges[index]}</definedName>` +
      `<definedName name="_xlnm.Print_Area" localSheetId="${index}">${sheet}!${printed}</definedName>` +
      `<definedName name="_xlnm.Print_Titles" localSheetId="${index}">${sheet}!$1:$1</definedName>`
    );
  });
  const parts = [...ranges.map((_range, index) => ['worksheet', sheetPath(index)]), ['styles', 'styles.xml']];
  const types = [['sheet.main', 'workbook.xml'], ...parts].map(
    ([type, path]) => `<Override PartName="/xl/${path}" ContentType="${CONTENT}.${type}+xml"/>`,
  );
  return {
    'xl/workbook.xml':
      `${DECLARATION}<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews>` +
      `<sheets>${sheets.join('')}</sheets><definedNames>${definitions.join('')}</definedNames></workbook>`,
    'xl/_rels/workbook.xml.rels': relationshipsXml(parts),
    '[Content_Types].xml':
      `${DECLARATION}<Types xmlns="${PACKAGE}/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      `<Default Extension="xml" ContentType="application/xml"/>${types.join('')}</Types>`,
  };
}

/** Excel refuses a name that is long, has one of `\/?*[]:`, has an apostrophe at an end, or is `History`. */
function sheetName(title: string, index: number): string {
  const suffix = index > 0 ? ` (${index + 1})` : '';
  const name = title
    .replace(/[\\/?*[\]:\p{Cc}\s\uFFFE\uFFFF]+/gu, ' ')
    .replace(/^[' ]+/, '')
    .slice(0, NAME_LENGTH - suffix.length)
    .replace(/[' \p{Cs}]+$/u, '');
  return (/^history$/i.test(name) ? `${name}_` : name || 'Sheet') + suffix;
}

function relationshipsXml(targets: readonly string[][]): string {
  const items = targets.map(
    ([type, path], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  );
  return `${DECLARATION}<Relationships xmlns="${PACKAGE}/relationships">${items.join('')}</Relationships>`;
}
