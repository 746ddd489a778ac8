import { classRulesOf } from '../model/access.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { itemsOf } from '../model/values.js';
import { ownedListsOf } from '../records/rules/ruled-models.js';
import { Draw } from './draw.js';
import type { Inner } from './purpose.js';
import type { RecordMaker } from './record-maker.js';
import { sampleValue } from './samples.js';
import type { Values } from './shapes.js';

/** Whether the field is a `@Stamp` that says who. */
export function isSignature({ stamp, kind }: Field): boolean {
  return stamp !== undefined && kind !== 'datetime';
}

/** Makes up who did one write, since no user is acting. */
export class Signatures {
  /** By the model of their account; the one who is only a name is under `undefined`. */
  private readonly people = new Map<unknown, unknown>();

  constructor(
    private readonly maker: RecordMaker,
    private readonly inner: Inner,
    private readonly n: number,
  ) {}

  /** The values, and those of their rows, with someone in each stamp of these events that lacks one. */
  async addTo(model: ModelMetadata, values: Values, events: readonly string[]): Promise<Values> {
    const signed = { ...values };
    for (const field of model.fields.filter(isSignature)) {
      if (events.includes(field.stamp!) && signed[field.name] === undefined)
        signed[field.name] = (await this.personFor(model, field)) ?? undefined;
    }
    for (const list of ownedListsOf(model)) {
      const target = ModelMetadata.targetOf(list);
      if (!signed[list.name] || !target.fields.some(isSignature)) continue;
      const rows = [];
      for (const row of itemsOf(signed[list.name]))
        rows.push(await this.addTo(target, row as Values, ['created', 'updated']));
      signed[list.name] = rows;
    }
    return signed;
  }

  private async personFor(model: ModelMetadata, field: Field): Promise<unknown> {
    const { maker, inner } = this;
    const user = inner.actor?.user;
    if (user && inner.path.length === 1 && isActorsOwn(model, field))
      return field.target ? maker.scopes.withKey(ModelMetadata.targetOf(field), user.id, inner) : user.name;
    const kind = field.target?.();
    const draw = new Draw([maker.options.seed ?? 1, model.type.name, field.name], this.n, 0);
    if (!this.people.get(kind))
      this.people.set(
        kind,
        kind ? await maker.references.sample(field, draw, inner) : sampleValue(field, draw),
      );
    return this.people.get(kind);
  }
}

/** A function in `@Access` may let users change only what they made, while `notBy` wants someone else. */
function isActorsOwn({ type, workflow }: ModelMetadata, { name, stamp }: Field): boolean {
  const hasFunctions = Object.values(classRulesOf(type) ?? {}).some((rule) => typeof rule === 'function');
  const isBarred = [...(workflow?.transitions.values() ?? [])].some(({ notBy }) => notBy === name);
  return stamp === 'created' && hasFunctions && !isBarred;
}
