import type { ColumnDefinition, ColumnType } from '../../src/migrations/schema.js';
import { normalizeDecimal } from '../../src/model/decimal.js';
import type { KindName } from '../../src/model/field.js';
import type { TableDefinition } from '../migrations/plan-migration.js';
import type { FieldDescription, ModelDescription } from './description.js';

const TYPED_KINDS: readonly (KindName & ColumnType)[] = [
  'uuid',
  'integer',
  'number',
  'decimal',
  'boolean',
  'date',
  'datetime',
];

/** The tables that some models need, each after those that it refers to, as far as cycles allow. */
export function tablesOf(models: readonly ModelDescription[]): TableDefinition[] {
  const seen = new Set<ModelDescription>();
  const visit = (model: ModelDescription): TableDefinition[] => {
    if (seen.has(model) || !models.includes(model)) return [];
    seen.add(model);
    const parents = model.fields.flatMap(({ kind, target }) =>
      kind === 'reference' && target ? visit(target) : [],
    );
    return [...parents, tableOf(model)];
  };
  return models.flatMap(visit);
}

/** How a field that is no relation is stored. */
export function columnTypeOf({ kind, choices }: FieldDescription): ColumnType {
  if (kind === 'choices') return 'list';
  if (kind === 'choice' && typeof choices?.values[0] === 'number') return 'integer';
  return TYPED_KINDS.find((type) => type === kind) ?? 'text';
}

function tableOf({ tableName, fields }: ModelDescription): TableDefinition {
  const columns = fields.flatMap((field) => (field.columnName ? [[field.columnName, columnOf(field)]] : []));
  return { name: tableName, columns: Object.fromEntries(columns) };
}

function columnOf(field: FieldDescription): ColumnDefinition {
  const { target } = field;
  const stored = target?.key ?? field;
  const column: ColumnDefinition = {
    type: columnTypeOf(stored),
    length: stored.maxLength,
    precision: stored.precision,
    scale: stored.scale,
    primary: field.isKey || undefined,
    generated: field.generated || undefined,
    nullable: !field.required || undefined,
    unique: field.unique || undefined,
    default: field.isKey ? undefined : defaultOf(field),
    references: target && `${target.tableName}.${target.key.columnName}`,
  };
  return {
    type: column.type,
    ...Object.fromEntries(Object.entries(column).filter(([, value]) => value !== undefined)),
  };
}

function defaultOf({ default: value, kind, scale = 0 }: FieldDescription): ColumnDefinition['default'] {
  if (Array.isArray(value)) return JSON.stringify(value);
  return kind === 'decimal' && value !== undefined ? String(normalizeDecimal(value, scale)) : value;
}
