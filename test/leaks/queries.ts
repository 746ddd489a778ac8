import { entriesOf, type Model } from './models.js';
import { STEM, type Values } from './records.js';
import type { Walk } from './walk.js';

/** Each field that was planted, with the values that it has in the first world. */
export function guessesOf({ planted }: Model): Map<string, string[]> {
  const guesses = new Map<string, string[]>();
  for (const [path, value] of planted.flatMap((values) => entriesOf(values))) {
    const name = path.replace(/\[\d+\]|\.file$/g, '');
    if (value) guesses.set(name, [...new Set([...(guesses.get(name) ?? []), value])]);
  }
  return guesses;
}

/** Searches, orders, filters, ranges and pages that would give other rows in each world, if a list heeded what is unseen. */
export function queriesFor(walk: Walk, model: Model, share = 1): Values[] {
  const varied: Values[] = [{ size: 1, page: 2 }, { size: 2, page: 99 }, { row: 2 }];
  for (const after of model.keys) varied.push({ size: 1, page: 2, after });
  for (const name of model.relations) varied.push({ [`filter.${name}`]: 4 }, { [`filter.${name}`]: 2 });
  varied.push({ size: 1, _select: 'all' }, { size: 1, columns: [...guessesOf(model).keys()] });
  for (const name of model.relations)
    varied.push({ [`filter.${name}`]: [2, 4] }, { [`filter.${name}.none`]: 'true' });
  for (const [name, values] of guessesOf(model)) {
    if (walk.next() % 3 === 0) varied.push({ [`filter.${name}.none`]: 'true' });
    const value = walk.one(values);
    varied.push({ sort: name, dir: walk.next() % 2 ? 'asc' : 'desc' }, { [`filter.${name}`]: values[0] });
    if (value !== values[0]) varied.push({ [`filter.${name}`]: value });
    if (/^[\d.-]+$/.test(value))
      varied.push({ [`filter.${name}.${walk.next() % 2 ? 'from' : 'to'}`]: value });
    else varied.push({ q: value });
    if (!model.relations.includes(name))
      varied.push({ sort: name, size: 1, page: 2, after: walk.one(model.keys) });
  }
  return [{}, { q: STEM }, ...(walk.effort > 0 ? (model.queries ?? []) : []), ...walk.some(varied, share)];
}

/** The look-ups that a page might answer, whether or not it has them. */
export function lookUpsFor(walk: Walk, { relations }: Model, prefix = ''): Values[] {
  return walk.some(
    relations.flatMap((name) =>
      ['', STEM].map((text) => ({ _lookup: prefix + name, [`_find.${prefix}${name}`]: text })),
    ),
  );
}
