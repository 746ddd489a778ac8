import type { getMetadataArgsStorage } from 'typeorm';
import { kindOfDecoratedType } from './column-kinds.js';
import type { ColumnOptions } from './column-options.js';
import type { KindName } from './field.js';

export type ColumnArgs = ReturnType<typeof getMetadataArgsStorage>['columns'][number];

const KINDS_BY_MODE: Partial<Record<ColumnArgs['mode'], KindName>> = {
  createDate: 'datetime',
  updateDate: 'datetime',
  version: 'integer',
};
const BIGINT_DIGITS = 19;

/** A `@Column()` as a field; or the reason why it can be none. */
export function describeColumn(args: ColumnArgs, isGenerated: boolean): ColumnOptions | string {
  const { options, mode } = args;
  const kind = KINDS_BY_MODE[mode] ?? kindOf(args);
  const type = typeof options.type === 'function' ? options.type.name : options.type;
  if (!kind)
    return options.transformer
      ? 'its transformer gives a type that no form can edit'
      : `it has the type ${type}${options.array ? '[]' : ''}`;
  const isUnread = options.select === false;
  if (isUnread && kind !== 'text' && kind !== 'multiline') return 'it has select: false';

  const isFilled =
    isGenerated ||
    mode !== 'regular' ||
    typeof options.default === 'function' ||
    options.insert === false ||
    options.asExpression !== undefined;
  const isBig = kind === 'decimal' && kindOfDecoratedType(options.type) === 'integer';
  return {
    type: String,
    primary: options.primary,
    nullable: options.nullable,
    unique: options.unique,
    length: options.transformer ? undefined : options.length,
    precision: kind === 'decimal' ? (options.precision ?? (isBig ? BIGINT_DIGITS : undefined)) : undefined,
    scale: kind === 'decimal' ? (options.scale ?? (isBig ? 0 : undefined)) : undefined,
    enum: options.enum,
    generated: isFilled || undefined,
    // Text that the entity never reads is most often a password: it can be typed in, and is never shown.
    field: { kind: isUnread ? 'password' : kind },
  };
}

/** The column's type decides, unless the property's own says that the program sees something else. */
function kindOf(args: ColumnArgs): KindName | undefined {
  const { options, target, propertyName } = args;
  const declared: unknown = Reflect.getMetadata(
    'design:type',
    (target as { prototype: object }).prototype,
    propertyName,
  );
  const stored = kindOfDecoratedType(options.type);
  if (options.array || declared === Array) return undefined;
  if (options.enum) return 'choice';
  if (declared === Number) return stored === 'integer' && !options.transformer ? 'integer' : 'number';
  if (options.transformer && declared !== Object && declared !== String) return kindOfDecoratedType(declared);
  if (stored === 'integer' && declared === String) return options.primary ? 'integer' : 'decimal';
  if (options.transformer && declared === String && stored === 'datetime') return undefined;
  return stored === 'multiline' && (options.primary || options.unique) ? 'text' : stored;
}
