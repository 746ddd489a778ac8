import type { Field } from '../../model/field.js';
import type { Html } from '../html.js';

export interface GridColumn {
  field?: Field;
  label: string;
  sortable?: boolean;
  template?: unknown;
  class?: unknown;
  /** It has a sum in the totals row. */
  total?: boolean;
  /** It is not shown until a user chooses it. */
  hidden?: boolean;
  editable?: boolean;
  /** For a custom column. */
  draw?: (record: object) => Html;
}

/** What a view asks of a grid. */
export interface GridParts {
  columns: GridColumn[];
  filters: Field[];
  /** Those of hidden columns. They are drawn when their column is, or when they apply. */
  spareFilters: Field[];
  bulkActions: { label: string; url: string; class?: unknown; allows(record: object): boolean }[];
  /** A partial that shows the selected row. */
  selected?: string;
  /** Whether it has a search box, filters and a choice of page size. */
  tools: boolean;
  /** Whether rows have links to edit and delete them. */
  actions: boolean;
  /** Whether those open in a dialog. */
  dialogs?: boolean;
  /** Whether users can choose columns and save views. */
  views?: boolean;
  /** Whether every simple cell but the first can be edited in place. */
  editable?: boolean;
  label?: string;
  empty?: string;
}
