import { DIGITS_IN_A_DOUBLE } from '../model/decimal.js';
import type { Field } from '../model/field.js';
import { RecordShape, ROOT } from './record-shape.js';
import type { MappedColumn, TableMap } from './table-map.js';

/** A column of the model's own table or of a joined one. */
export interface Source {
  alias: string;
  sql: string;
  field: Field;
  column: MappedColumn;
}

export function sourcesOf(map: TableMap, field: Field, alias = ROOT): Source[] {
  return map.columnsOf(field).map((column) => ({ alias, sql: map.sql(alias, column), field, column }));
}

/** The columns behind what people see of a field: for a reference, the related record's name. */
export function sourcesShowing(map: TableMap, field: Field): Source[] {
  if (field.members) return field.members.flatMap((member) => sourcesShowing(map, member));
  if (!field.target) return sourcesOf(map, field);
  const alias = RecordShape.of(map).aliases.get(field.name);
  if (!alias) return [];
  const target = map.targetOf(field);
  const names = target.model.nameFields.flatMap((name) => sourcesOf(target, name, alias));
  return names.length > 0 ? names : sourcesOf(map, field);
}

export function isLongDecimal({ kind, precision = 0 }: Field): boolean {
  return kind === 'decimal' && precision > DIGITS_IN_A_DOUBLE;
}
