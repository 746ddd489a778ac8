import { portableValue } from '../../src/databases/schema/stored-value.js';
import { hasList } from '../../src/databases/schema/table.js';
import { normalizeDecimal } from '../../src/model/decimal.js';
import { constantIn, type Limit } from './checks.js';
import { callCode, type PropertyDesign } from './design.js';
import type { Storage } from '../../src/databases/introspection/introspection.js';
import type { SurveyedColumn, SurveyedTable } from './survey.js';

const UUID_LENGTH = 36;
const NOW = /^\(?(current_(timestamp|date)|localtimestamp|now\(\)|(date|datetime)\('now'\))(\(\d\))?\)?$/i;
const NEW_UUID = /^(\w+\.)?(gen_random_uuid|uuid_generate_v4)\(\)$/;
const TYPES: Partial<Record<Storage['type'], string>> = {
  integer: 'number',
  number: 'number',
  boolean: 'boolean',
  datetime: 'Date',
  binary: 'Buffer',
};

/** The property for a column that refers to no model. */
export function plainProperty(
  name: string,
  column: SurveyedColumn,
  storage: Storage,
  table: SurveyedTable,
): PropertyDesign {
  const isKey = table.key.includes(column.name);
  const isLoneKey = isKey && table.key.length === 1;
  const fallback = /^null\b/i.test(column.fallback ?? '') ? undefined : column.fallback;
  const canGenerate = isLoneKey && (storage.type === 'integer' || storage.type === 'uuid');
  const isGenerated = canGenerate && (column.filled === 'counter' || NEW_UUID.test(fallback ?? ''));
  const suggested = isLoneKey && storage.type === 'uuid' ? 'randomUUID()' : undefined;
  const initializer = isGenerated
    ? undefined
    : (suggested ?? (fallback && initializerFor(fallback, storage)));
  // What no initializer can stand in for is left to the database.
  const isFilled = !isKey && Boolean(column.filled ?? (fallback && !initializer));
  const blankIsText =
    !isKey && !column.nullable && !storage.choices && (column.hasBlanks || initializer === '""');

  return {
    name,
    type: typeOf(storage),
    optional: column.nullable || isFilled || blankIsText,
    readonly: isFilled,
    initializer: initializer === '""' || isFilled ? undefined : initializer,
    decorators: [
      ...(isKey && !(isLoneKey && name === 'id') ? ['Key()'] : []),
      ...decoratorsOf(storage).filter((decorator) => !(isGenerated && decorator === 'IsInt()')),
      ...(isFilled || isGenerated ? [] : column.limits.flatMap((limit) => limitDecorator(limit, storage))),
      ...(!isKey && hasList(table.unique, [column.name]) ? ['Unique()'] : []),
    ],
    mapping: columnCode(storage, {
      name: column.name,
      generated: canGenerate && !isGenerated ? false : undefined,
      nullAs: blankIsText ? '' : undefined,
      ...(isFilled && { insert: false, update: false }),
    }),
  };
}

/** For a required secret. A new row gets a value that nobody knows, so it opens no door. */
export function secretProperty(name: string, column: SurveyedColumn): PropertyDesign {
  const { length = UUID_LENGTH } = column.storage ?? {};
  return {
    name,
    type: 'string',
    readonly: true,
    decorators: ['Password()'],
    initializer: length < UUID_LENGTH ? `randomUUID().slice(-${length})` : 'randomUUID()',
    mapping: columnCode({ type: 'text' }, { name: column.name }),
  };
}

/** For a row that is only ever read. */
export function listedProperty(name: string, column: SurveyedColumn, storage: Storage): PropertyDesign {
  return {
    name,
    type: typeOf(storage),
    optional: true,
    decorators: [],
    mapping: columnCode(storage, { name: column.name === name ? undefined : column.name, nullable: true }),
  };
}

function typeOf({ type, choices }: Storage): string {
  return choices?.map((choice) => JSON.stringify(choice)).join(' | ') ?? TYPES[type] ?? 'string';
}

function columnCode({ type, choices, precision, scale, storedAs }: Storage, options: object): string {
  if (choices) return callCode('column.choice', [JSON.stringify(choices)], options);
  return callCode(`column.${type}`, type === 'decimal' ? [`${precision}, ${scale}`] : [], {
    ...options,
    storedAs,
  });
}

function decoratorsOf({ type, choices, length, precision, scale, multiline }: Storage): string[] {
  if (choices) return [];
  if (type === 'text')
    return [...(length ? [`MaxLength(${length})`] : []), ...(multiline ? ['Multiline()'] : [])];
  const byType: Partial<Record<Storage['type'], string>> = {
    integer: 'IsInt()',
    decimal: `Decimal(${precision}, ${scale})`,
    date: 'DateOnly()',
    uuid: 'IsUUID()',
  };
  return byType[type] ? [byType[type]] : [];
}

function limitDecorator(limit: Limit, { type }: Storage): string[] {
  if (limit.operator === 'IN') return [];
  const { operator, bound } = limit;
  const isLower = operator.startsWith('>');
  if (operator.endsWith('=')) return [`${isLower ? 'Min' : 'Max'}(${bound})`];
  if (type === 'integer') return [isLower ? `Min(${bound + 1})` : `Max(${bound - 1})`];
  return [isLower ? 'IsPositive()' : 'IsNegative()'];
}

function initializerFor(sql: string, storage: Storage): string | undefined {
  const { type, storedAs, choices, scale = 0 } = storage;
  if (NOW.test(sql) && type === 'datetime') return 'new Date()';
  if (NOW.test(sql) && type === 'date') return 'new Date().toISOString().slice(0, 10)';
  if (NEW_UUID.test(sql)) return 'randomUUID()';

  const constant = /^(true|false)$/i.test(sql) ? sql.toLowerCase() : constantIn(sql)?.toString();
  if (constant === undefined || type === 'binary') return undefined;
  if (storedAs) return String(constant === storedAs[1]);
  if (choices) return JSON.stringify(choices.find((choice) => String(choice) === constant));
  const stored = portableValue(constant, storage);
  if (stored === undefined) return undefined;
  if (type === 'datetime') return `new Date(${JSON.stringify(stored)})`;
  return type === 'boolean'
    ? String(stored)
    : JSON.stringify(type === 'decimal' ? normalizeDecimal(stored, scale) : stored);
}
