import type { Field } from '../model/field.js';
import type { Draw } from './draw.js';
import { sampleFile } from './file-samples.js';
import { sampleInstant, sampleNumber } from './number-samples.js';
import { argumentsOf, limitOf } from './rule-arguments.js';
import { sampleText } from './text-samples.js';

/** A value that is likely to meet the field's rules. The form binder is the judge of that. */
export function sampleValue(field: Field, draw: Draw): unknown {
  if (field.upload) return sampleFile(field, draw);
  if (field.item) return [sampleValue({ ...field.item, rules: field.rules }, draw)];
  const listed = argumentsOf(field, 'equals') ?? (argumentsOf(field, 'isIn')?.[0] as unknown[] | undefined);
  const options = listed ?? field.choices.map(({ value }) => value);
  if (field.kind === 'choices') return someOf(options, field, draw);
  if (options.length > 0) return draw.inTurn(options);

  switch (field.kind) {
    case 'boolean':
      return draw.inTurn([true, false]);
    case 'integer':
    case 'number':
    case 'decimal':
      return sampleNumber(field, draw);
    case 'datetime':
      return sampleInstant(field, draw);
    case 'date':
      return sampleInstant(field, draw).toISOString().slice(0, 'YYYY-MM-DD'.length);
    default:
      return sampleText(field, draw);
  }
}

function someOf(options: readonly unknown[], field: Field, draw: Draw): unknown[] {
  const needed = (argumentsOf(field, 'arrayContains')?.[0] ?? []) as unknown[];
  const first = options.indexOf(draw.inTurn(options));
  const count = limitOf(field, 'arrayMinSize') || 1;
  const isChosen = (index: number): boolean => (index - first + options.length) % options.length < count;
  return options.filter((option, index) => isChosen(index) || needed.includes(option));
}
