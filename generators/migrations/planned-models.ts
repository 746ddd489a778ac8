import { columnsOf, leavesOf, type Leaf } from '../model/columns.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import { modelsIn } from '../model/find-models.js';
import { tablesNamedIn, type Mapping } from '../model/mappings.js';
import type { ModelReader } from '../model/model-reader.js';

/** The models whose tables are being planned, and what the app's entities say of earlier ones. */
export class PlannedModels {
  readonly root: string;
  private readonly entities: Mapping[];

  constructor(
    private readonly reader: ModelReader,
    readonly models: ModelDescription[],
  ) {
    this.root = reader.source.root;
    this.entities = [...reader.mappings.values()];
  }

  modelOf(table: string): ModelDescription | undefined {
    return this.models.find(({ tableName }) => tableName === table);
  }

  /** The many-to-many that is stored in a join table. */
  listOf(table: string): { model: ModelDescription; field: FieldDescription } | undefined {
    const lists = this.models.flatMap((model) => model.fields.map((field) => ({ model, field })));
    return lists.find(({ field }) => field.joinTable?.table === table);
  }

  /** The entity of a table as it was last generated, and then as it is, since an editor may have renamed things there. */
  earlierEntitiesOf(table: string): Mapping[] {
    const { generated, destroyed } = this.reader.earlier;
    return [...generated, ...this.entities, ...destroyed].filter(({ tableName }) => tableName === table);
  }

  /** Whether a model that is not being planned has this table. */
  isOthers(table: string): boolean {
    const others = this.entities.filter(
      ({ entity }) => !this.models.some((model) => model.entity === entity),
    );
    return tablesNamedIn(others).includes(table);
  }

  hasClass(name: string): boolean {
    return modelsIn(this.reader.source.modelFiles).some((type) => type.getName() === name);
  }

  /** The destroyed entities whose tables are among `tables`. */
  destroyedOf(tables: string[]): Mapping[] {
    return this.reader.earlier.destroyed.filter(({ tableName = '' }) => tables.includes(tableName));
  }
}

/** The property that a column stores. */
export function leafAt(model: ModelDescription, column: string): Leaf | undefined {
  return leavesOf(model).find(({ field }) => columnsOf(field).some(({ name }) => name === column));
}
