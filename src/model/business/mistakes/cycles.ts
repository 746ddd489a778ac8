import { readsOf } from './formula-reads.js';
import { childrenOf } from './rollup-mistakes.js';
import { follow, titleOf, type Reached, type RuledField, type RuledModel } from './ruled-model.js';

/** Within a tree, a field may depend on itself, as long as it looks only up or only down. */
const [LEVEL, UP, DOWN] = [0, 1, 2];

interface Source extends Reached {
  direction: number;
}

/** What keeps a field's value from being worked out once, from values that are final. */
export function orderProblem(model: RuledModel, field: RuledField): string | undefined {
  const circle = circleFrom({ model, field }, field.copiedFrom ? copySourcesOf : sourcesOf);
  if (circle?.length === 2) return 'is worked out from itself. Make it read other fields.';
  if (circle) {
    const verb = field.copiedFrom ? 'copied' : 'worked out';
    return `is ${verb} in a circle: ${circle.map(titleOf).join(' needs ')}. Make one of these do without the next.`;
  }
  const isLater = (other: RuledField): boolean => model.fields.indexOf(other) > model.fields.indexOf(field);
  const moveUp = ({ name }: RuledField): string =>
    `reads ${name}, which is declared later, and so has no value yet. Move ${name} above it.`;
  const [through] = follow(model, field.copiedFrom);
  if (through?.field.copiedFrom && isLater(through.field)) return moveUp(through.field);
  for (const [first, second] of readsOf(model, field)) {
    if (first.model === model && first.field.formula !== undefined && isLater(first.field))
      return moveUp(first.field);
    const ofOwner = [first, second].find((step) => model.owner && step?.model === model.owner);
    if (ofOwner?.field.formula !== undefined)
      return `reads ${titleOf(ofOwner)}, which is worked out after the rows. Work it out here from what that reads.`;
    if (first.field.kind === 'collection')
      return `reads ${first.field.name}, whose records are saved on their own. Use @Rollup('${first.field.name}', ...), and read that field.`;
  }
  return undefined;
}

/** The fields that a formula or a roll-up is worked out from. */
function sourcesOf({ model, field }: Reached): Source[] {
  const children = childrenOf(model, field);
  if (!children || !field.rollup) return readsOf(model, field).flatMap((steps) => along(model, steps));
  return [field.rollup.of, ...Object.keys(field.rollup.where)]
    .flatMap((path) => follow(children, path))
    .map((step) => ({ ...step, direction: children === model ? DOWN : LEVEL }));
}

/** A copy is a snapshot, so it is in a circle only with other copies. */
function copySourcesOf({ model, field }: Reached): Source[] {
  return along(model, follow(model, field.copiedFrom));
}

function along(model: RuledModel, steps: Reached[]): Source[] {
  return steps.map((step, index) => {
    const isOfAnother = steps.slice(0, index).some(({ field }) => field.target && field.kind !== 'rows');
    return { ...step, direction: isOfAnother && step.model === model ? UP : LEVEL };
  });
}

/** The shortest way from a field back to itself, with that field at both ends. */
function circleFrom(start: Reached, next: (from: Reached) => Source[]): Reached[] | undefined {
  const seen = new Map<RuledField, number[]>();
  const open = [{ way: [start], directions: LEVEL }];
  for (const { way, directions: before } of open) {
    for (const source of next(way[way.length - 1])) {
      const directions = before | source.direction;
      if (source.field === start.field && directions !== UP && directions !== DOWN) return [...way, source];
      const known = seen.get(source.field) ?? [];
      if (known.includes(directions)) continue;
      seen.set(source.field, [...known, directions]);
      open.push({ way: [...way, source], directions });
    }
  }
  return undefined;
}
