import { t } from '../support/translate.js';
import { CODE_PAGES } from './code-pages.js';
import { headingsFor } from './columns.js';
import { inMegabytes } from './import-file.js';
import { excerpt } from '../cells/unclear-cell.js';
import type { CsvReport } from './report.js';
import type { CsvLimits, Destination } from './destination.js';
import type { FileStyle } from './file-style.js';
import { isRowField } from './row-fields.js';

/** The values that the page offers again. */
export type ImportForm = FileStyle & { kept?: string; name?: string };

/** The model of views/shared/csv-import.njk. */
export function importPageOf(
  { model, fields, locale }: Destination,
  { maxRows, maxBytes }: Required<CsvLimits>,
  form: ImportForm,
  report?: CsvReport,
): object {
  const headings = headingsFor(model, fields);
  const languages = new Intl.DisplayNames(locale.tag, { type: 'language' });
  const encodings = Object.entries(CODE_PAGES).map(([value, users]) => {
    const examples = users.slice(0, 3).map((tag) => languages.of(tag));
    return { value, label: examples.length > 0 ? `${value} (${examples.join(', ')})` : value };
  });
  return {
    label: t(model.pluralLabel),
    headings: headings.fields.map((field) => headings.headingOf(field)),
    limits: {
      rows: locale.number(maxRows),
      megabytes: locale.number(inMegabytes(maxBytes)),
    },
    hasOwnedRows: headings.fields.some(isRowField),
    encodings,
    sheets: report?.sheets?.map((name) => ({ value: name, label: name })),
    form,
    report,
  };
}

export function summaryOf({ added, updated, unchanged, notes, ignored }: CsvReport): string {
  const counts = t('Imported: {added} added, {updated} updated, {unchanged} unchanged.', {
    added,
    updated,
    unchanged,
  });
  const headings = excerpt(ignored.join(', '), 300);
  return [
    counts,
    ...notes,
    ...(headings ? [t('These columns were ignored: {headings}.', { headings })] : []),
  ].join(' ');
}
