import { isAudit, statusOf, totalsOf } from '../../src/model/field-roles.js';
import type { App } from '../app/app.js';
import { readIfExists } from '../app/files.js';
import { withPlainEndings } from '../merge/line-endings.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';

const ARRANGED_VIEWS = ['index', 'details', '_form'];

/** Where the fields go on a model's pages. */
export interface PageLayout {
  /** The views whose fields the scaffolder orders as it sees fit. */
  arranged: string[];
  /** `totals` stand right after `lastRows`. */
  form: { fields: FieldDescription[]; lastRows?: FieldDescription; totals: FieldDescription[] };
  details: {
    status?: FieldDescription;
    /** In the order of the page. */
    main: FieldDescription[];
    rows: FieldDescription[];
    totals: FieldDescription[];
    texts: FieldDescription[];
    related: FieldDescription[];
    hasTabs: boolean;
    audit: FieldDescription[];
    foldsHistory: boolean;
  };
}

/**
 * A view that was written in the model's order, and then edited, keeps that order.
 * Moving a field could take it out of an `{% if %}` that the user has put around it.
 */
export function arrangedViews(app: App, folder: string, earlier: unknown, force = false): string[] {
  return ARRANGED_VIEWS.filter((view) => {
    if (force || (Array.isArray(earlier) && earlier.includes(view))) return true;
    const path = `${folder}/${view}.njk`;
    const [base, current] = [app.records.baseOf(path), readIfExists(app.root, path)];
    return base === undefined || current === undefined || withPlainEndings(current) === base;
  });
}

export function formLayout(model: ModelDescription, isArranged: boolean): PageLayout['form'] {
  const shown = model.fields.filter(({ settable, derived }) => settable || derived === 'computed');
  const lastRows = shown.findLast(({ kind }) => kind === 'rows');
  const totals = lastRows
    ? totalsOf(model).filter(({ derived }) => derived === 'computed' || derived === 'rollup')
    : [];
  const fields = shown.filter((field) => !totals.includes(field));
  if (isArranged) fields.sort((a, b) => Number(isAudit(a)) - Number(isAudit(b)));
  return { fields, lastRows, totals };
}

export function detailsLayout(
  model: ModelDescription,
  fields: FieldDescription[],
  collections: FieldDescription[],
  isArranged: boolean,
): PageLayout['details'] {
  const movable = isArranged ? fields : [];
  const rows = isArranged ? collections.filter(({ kind }) => kind === 'rows') : [];
  const audit = movable.filter(isAudit);
  const totals = totalsOf(model).filter((field) => movable.includes(field));
  // Long texts come after the rows, which they would push down the page, or else after the short fields.
  const long = movable.filter(({ kind }) => kind === 'multiline' || kind === 'html');
  const short = fields.filter((field) => ![...audit, ...totals, ...long].includes(field));
  const related = collections.filter((field) => !rows.includes(field));
  // An edited view may show the status to some users only.
  const status = statusOf(model);
  return {
    status: status && movable.includes(status) ? status : undefined,
    main: rows.length > 0 ? short : [...short, ...long],
    rows,
    totals,
    texts: rows.length > 0 ? long : [],
    related,
    hasTabs: isArranged && related.length > 1,
    audit,
    // In an edited view, the panel could close over what the user has put above the history.
    foldsHistory: isArranged && (audit.length > 0 || Boolean(model.keepsHistory)),
  };
}
