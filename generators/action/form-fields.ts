import { PurlinError } from '../../src/support/errors.js';
import { humanize } from '../../src/support/words.js';
import { readPropertySpec, type PropertySpec } from '../generate/property-spec.js';
import type { ModelDescription } from '../model/description.js';
import type { ModelReader } from '../model/model-reader.js';

/** A property of an action's form class. */
export interface FormField extends PropertySpec {
  target?: ModelDescription;
  /** A valid value, as code. */
  sample: string;
  /** A blank is an error, unless the field is optional. An unticked box is a value. */
  mayBeRefused: boolean;
}

/** By the decorator that tells the kind, or else by the type. */
const SAMPLES: Record<string, string> = {
  Decimal: '"0"',
  DateOnly: '"2024-03-15"',
  IsUUID: '"3f2b8c1e-5d4a-4b6f-9a7e-0c1d2e3f4a5b"',
  IsEmail: '"a@example.com"',
  IsUrl: '"https://example.com"',
  number: '1',
  boolean: 'true',
  Date: 'new Date("2024-03-15T12:00:00Z")',
  string: '"A"',
};

const VALIDATORS = /^(Is[A-Z]|MaxLength$)/;

/** Reads fields as `generate model` spells them. With no table to go by, the class must say by decorators what each is. */
export function readFormFields(texts: readonly string[], reader: ModelReader): FormField[] {
  const specs = texts.map(readPropertySpec);
  return specs.map((spec, index) => {
    const { name, type, related, optional, decorators: given } = spec;
    const problem =
      specs.findIndex((other) => other.name === name) < index ? 'it is given twice.' : problemWith(spec);
    if (problem) throw new PurlinError(`${texts[index]}: ${problem}`);
    const choices = type?.startsWith('"') ? type.split(' | ') : undefined;
    const decorators = [
      ...(optional ? [{ name: 'IsOptional', args: '' }] : []),
      ...(choices ? [{ name: 'IsIn', args: `[${choices.join(', ')}]` }] : []),
      ...given,
    ];
    // The compiler records the type only of a property that has a decorator.
    if (decorators.length === 0 && !related)
      decorators.push({ name: 'Display', args: JSON.stringify(humanize(name)) });
    return {
      ...spec,
      decorators,
      target: related === undefined ? undefined : reader.read([related])[0],
      sample: choices?.[0] ?? SAMPLES[given[0]?.name] ?? SAMPLES[type ?? 'string'],
      mayBeRefused: type !== 'boolean',
    };
  });
}

/** What the form's file imports from class-validator, and from Purlin. */
export function decoratorsOf(fields: readonly FormField[]): { validators: string[]; decorators: string[] } {
  const used = fields.flatMap(({ decorators, target }) => [
    ...decorators.map(({ name }) => name),
    ...(target ? ['Reference'] : []),
  ]);
  const names = [...new Set(used)].sort();
  return {
    validators: names.filter((name) => VALIDATORS.test(name)),
    decorators: names.filter((name) => !VALIDATORS.test(name)),
  };
}

function problemWith({ name, type, many, decorators }: PropertySpec): string | undefined {
  if (name.toLowerCase() === 'id') return "the route has the record's key under that name. Choose another.";
  if (decorators.some((decorator) => ['Key', 'Unique', 'Owned'].includes(decorator.name)))
    return "an action's form has no table, so key, unique and owned do not fit.";
  if (many) return 'a generated form has no lists. Add the field to its class by hand.';
  return type === 'StoredFile'
    ? 'a generated form has no files. Give the action a @FromUpload parameter.'
    : undefined;
}
