import type { RequestValues } from '../http/request-values.js';
import { t } from '../support/translate.js';
import type { FileStyle } from './cell-readers.js';
import { CODE_PAGES } from './code-pages.js';
import type { Headings } from './columns.js';
import { inMegabytes } from './import-file.js';
import { excerpt } from '../cells/unclear-cell.js';
import type { CsvReport } from './report.js';
import type { Destination } from './row-checker.js';

export interface CsvLimits {
  /** Default: 200,000. */
  maxRows?: number;
  /** Default: 50 MB. */
  maxBytes?: number;
  /** A longer file is imported in the background, behind a page that shows its progress. Default: 2,000. */
  maxRowsInRequest?: number;
}

export function styleIn(body: RequestValues): FileStyle {
  const among = <V extends string>(name: string, values: readonly V[]): V | undefined =>
    values.find((value) => value === body.first(name));
  return {
    encoding: among('encoding', Object.keys(CODE_PAGES)),
    sheet: body.first('sheet') || undefined,
    decimalMark: among('decimalMark', ['.', ',']),
    dateOrder: among('dateOrder', ['dmy', 'mdy']),
  };
}

/** The model of views/shared/csv-import.njk. */
export function importPageOf(
  { model, locale }: Destination,
  headings: Headings,
  { maxRows, maxBytes }: Required<CsvLimits>,
  form: Record<string, string | undefined>,
  report?: CsvReport,
): object {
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
    encodings,
    form,
    report,
  };
}

export function summaryOf({ added, updated, unchanged, ignored }: CsvReport): string {
  const counts = t('Imported: {added} added, {updated} updated, {unchanged} unchanged.', {
    added,
    updated,
    unchanged,
  });
  if (ignored.length === 0) return counts;
  return `${counts} ${t('These columns were ignored: {headings}.', { headings: excerpt(ignored.join(', '), 300) })}`;
}
