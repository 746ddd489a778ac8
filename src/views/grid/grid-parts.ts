import type { Field } from '../../model/field.js';
import type { Html } from '../html.js';

export interface GridColumn {
  field?: Field;
  label: string;
  sortable?: boolean;
  template?: unknown;
  class?: unknown;
  /** For a custom column. */
  draw?: (record: object) => Html;
}

/** What a view asks of a grid. */
export interface GridParts {
  columns: GridColumn[];
  filters: Field[];
  bulkActions: { label: string; url: string; class?: unknown; allows(record: object): boolean }[];
  /** A partial that shows the selected row. */
  selected?: string;
  /** Whether it has a search box, filters and a choice of page size. */
  tools: boolean;
  /** Whether rows have links to edit and delete them. */
  actions: boolean;
  /** Whether those open in a dialog. */
  dialogs?: boolean;
  label?: string;
  empty?: string;
}
