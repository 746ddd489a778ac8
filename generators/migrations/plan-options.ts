import type { PlannedModels } from './planned-models.js';
import type { TableDefinition } from './table-definition.js';

export interface PlanOptions {
  /** Each is `table.column=name` or `table=name`. */
  rename?: string[];
  /** Each is `table.column=value`, for the existing rows of a column that becomes required. */
  default?: string[];
  /** Tables that no model needs any more. */
  dropTable?: string[];
  /** Tables that no model needs, and that were not renamed. */
  keepTable?: string[];
  /** Each is `table.column.old=new`, for a choice. */
  replace?: string[];
  /** Each is `table.column.old`, for a choice that no row holds. */
  dropChoice?: string[];
  /** Each of these three is `table.column`, for values that would mean something else. */
  convert?: string[];
  keepValues?: string[];
  clear?: string[];
  /** Lets it drop the columns that the wanted tables lack. */
  allowDataLoss?: boolean;
  /** For the file, in place of a name made from the steps. */
  name?: string;
  /** Whether the wanted tables are those of all the app's models, so that any other may have been renamed. */
  complete?: boolean;
  /** New tables and views are left untouched in a database that has them, and are never dropped. */
  adopt?: boolean;
  /** Completes the wanted tables with what no model says, such as an existing database's checks. */
  amend?(wanted: TableDefinition[]): TableDefinition[];
  /** The models that the wanted tables are of. */
  planned?: PlannedModels;
  /** What the user ran, to which a refusal adds its flags. */
  command?: string;
  /** The app's. */
  timeZone?(): string;
  /** Puts a question to the user, if there is one to answer it. */
  ask?(question: string): Promise<string>;
  /** The different values of a column in a database at hand. */
  valuesIn?(table: string, column: string): Promise<string[]>;
  /** Whether a database at hand has rows in `table`, or with `column`, rows where that is NULL. */
  hasRows?(table: string, column?: string): Promise<boolean>;
}
