import RandExp from 'randexp';
import type { Field } from '../model/field.js';
import { capitalize } from '../support/words.js';
import type { Draw } from './draw.js';
import { argumentsOf, limitOf } from './rule-arguments.js';
import { alphabets, DIGITS, formats, LETTERS } from './text-formats.js';

const ADJECTIVES = 'amber brisk calm coastal early fine golden hardy keen level mellow northern'.split(' ');
const NOUNS = 'anchor basket canyon ember field harbor lantern meadow orchard pebble ridge willow'.split(' ');

export function sampleText(field: Field, draw: Draw): string {
  const text = plainText(field, draw);
  if (argumentsOf(field, 'isUppercase')) return text.toUpperCase();
  return argumentsOf(field, 'isLowercase') ? text.toLowerCase() : text;
}

function plainText(field: Field, draw: Draw): string {
  const least = limitOf(field, 'minLength') ?? limitOf(field, 'isLength') ?? 1;
  const most = field.maxLength ?? limitOf(field, 'maxLength') ?? limitOf(field, 'isLength', 1) ?? Infinity;
  const format = field.rules.find(({ name }) => formats[name]);
  const patterns = field.rules.filter(({ name }) => name === 'matches');
  // A pattern may only narrow a format, or ask for a digit somewhere, so both ways get their turn.
  if (patterns.length > 0 && draw.attempt % 3 !== 2) {
    const text = matching(draw.pick(patterns).args, draw, least);
    if (text) return text;
  }
  if (format) return formats[format.name]!(draw, format.args);
  if (field.kind === 'uuid') return formats.isUuid!(draw, []);

  const length = Math.min(Math.max(least, 8), most);
  const alphabet = field.rules.map(({ name }) => alphabets[name]).find(Boolean);
  if (alphabet) return draw.characters(alphabet, length);
  if (field.kind === 'password' || patterns.length > 0)
    return `Aa1!${draw.characters(LETTERS, Math.max(least, 12))}`.slice(0, most);

  const start = String(argumentsOf(field, 'contains')?.[0] ?? '');
  const words = `${start} ${phrase(field, draw)}`.trim();
  if (!field.isKey && words.length <= most) return words.padEnd(least, LETTERS);
  return start + draw.characters(LETTERS.toUpperCase() + DIGITS, Math.max(length - start.length, 0));
}

function phrase({ kind }: Field, draw: Draw): string {
  const thing = (): string => `${draw.pick(ADJECTIVES)} ${draw.pick(NOUNS)}`;
  const name = `${capitalize(thing())} ${draw.n}`;
  if (kind === 'html') return `<p>${name}, by the <strong>${thing()}</strong>.</p>`;
  return kind === 'multiline' ? `${name}.\nBy the ${thing()}.` : name;
}

function matching([pattern, flags]: readonly unknown[], draw: Draw, least: number): string | undefined {
  try {
    const generator = new RandExp(new RegExp(pattern as RegExp | string, flags as string | undefined));
    generator.randInt = (from, to) => draw.between(from, to);
    generator.max = least + 8;
    return generator.gen().trim();
  } catch {
    // randexp does not know all of today's syntax. Other tries go without it.
    return undefined;
  }
}
