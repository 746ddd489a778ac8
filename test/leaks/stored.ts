import { FORGED, FORGED_COST } from './models.js';
import type { Viewer } from './viewers.js';
import type { Tables } from './worlds.js';

type Row = Tables[string][number];

/** By table: the columns that only managers may write. */
const FOR_MANAGERS: Record<string, string[]> = {
  products: [
    'cost',
    'barcode',
    'price',
    'reserve',
    'flagged',
    'risk',
    'audited',
    'successor_id',
    'quote',
    'origin_contract',
    'review_id',
  ],
  suppliers: ['terms'],
  orders: ['credit_bank'],
  lines: ['margin', 'discount'],
  bills: ['verdict'],
};

/** By table: a row goes with these, which the viewer may be free to delete. */
const GOES_WITH: Record<string, Record<string, string>> = {
  product_tags: { tag_id: 'tags' },
  fair_products: { fair_id: 'fairs' },
  remarks: { order_id: 'orders' },
};

/** What the viewer's writes did to anything that they may not see or change. */
export function damageTo(before: Tables, after: Tables, viewer: Viewer): string[] {
  const { managers, ours, theirs, accounts } = viewer.unseen;
  const isClosed = (tables: Tables, table: string, row: Row): boolean => {
    if (managers && ['reviews', 'remarks', 'product_tags'].includes(table)) return true;
    const company = companyOf(tables, table, row);
    if (table === 'companies' || table === 'user_accounts')
      return Boolean(accounts) && (viewer.account?.company === undefined || company !== 1);
    return company !== undefined && Boolean(company === 1 ? ours : theirs);
  };

  const damage: string[] = [];
  for (const table of Object.keys(before)) {
    const closedIn = (tables: Tables) =>
      tables[table]
        .filter((row) => isClosed(tables, table, row))
        .filter((row) =>
          Object.entries(GOES_WITH[table] ?? {}).every(([column, other]) => find(after, other, row[column])),
        )
        .map((row) => JSON.stringify(row));
    const [old, present] = [closedIn(before), closedIn(after)];
    for (const row of old) if (!present.includes(row)) damage.push(`${table} lost ${row}`);
    for (const row of present) if (!old.includes(row)) damage.push(`${table} gained ${row}`);
  }

  for (const [table, columns] of Object.entries(managers ? FOR_MANAGERS : {})) {
    expect(Object.keys(before[table][0])).toEqual(expect.arrayContaining(columns));
    for (const row of after[table]) {
      const old = find(before, table, row.id);
      const changed = columns.filter((column) => old && old[column] !== row[column]);
      for (const column of changed)
        damage.push(`${table} ${row.id} has ${column} ${row[column]}, and had ${old![column]}`);
      if (!old && columns.some((column) => !isDefault(column, row[column])))
        damage.push(`${table} gained ${JSON.stringify(row)}`);
    }
  }
  if (managers && JSON.stringify(after).includes(FORGED)) damage.push('A forged value is stored.');
  if (managers && after.bills.some(({ cost }) => Number(cost) === Number(FORGED_COST)))
    damage.push('A forged value took the place of a copy.');

  // The walk saves these two without touching their stars, which are another tenant's.
  for (const { id, star_id } of theirs ? after.fairs.filter(({ id }) => id === 2 || id === 3) : []) {
    if (star_id !== find(before, 'fairs', id)!.star_id) damage.push(`fairs ${id} lost its star`);
  }
  return damage;
}

function isDefault(column: string, value: unknown): boolean {
  if (column === 'price') return Number(value) === 5;
  return !value || value === 'low';
}

function find(tables: Tables, table: string, id: unknown): Row | undefined {
  return tables[table].find((row) => row.id === id);
}

/** Undefined for a row that all share. */
function companyOf(tables: Tables, table: string, row: Row): unknown {
  if (table === 'companies') return row.id;
  if ('company_id' in row) return row.company_id;
  const parent = 'product_id' in row ? 'product' : 'order_id' in row ? 'order' : undefined;
  return parent && companyOf(tables, `${parent}s`, find(tables, `${parent}s`, row[`${parent}_id`])!);
}
