/** A table, or one of its columns. */
export interface Place {
  table: string;
  column?: string;
}

/** Where the rows and values of each table and column were before the migration that is being planned. */
export class Origins {
  private readonly tables = new Map<string, Place>();
  private readonly columns = new Map<string, Place>();

  /** A join table may come from a column, and a column from a join table. */
  of(table: string, column?: string): Place {
    const origin = this.tables.get(table) ?? { table };
    if (column === undefined) return origin;
    return this.columns.get(JSON.stringify([table, column])) ?? { table: origin.table, column };
  }

  /** The name that a table has now. */
  nameOf(table: string): string {
    return [...this.tables].find(([, origin]) => origin.table === table && !origin.column)?.[0] ?? table;
  }

  /** The tables that have a new name, by their old one. */
  get renamedTables(): string[] {
    return [...this.tables.values()].filter(({ column }) => !column).map(({ table }) => table);
  }

  /** Tables must be given before their columns. */
  add(from: Place, to: Place): void {
    const origin = this.of(from.table, from.column);
    if (to.column === undefined) this.tables.set(to.table, origin);
    else this.columns.set(JSON.stringify([to.table, to.column]), origin);
  }
}
