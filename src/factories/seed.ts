import type { Files } from '../files/files.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { tenancyOf } from '../records/access/tenancy.js';
import { reachedFrom } from '../records/access/guarded.js';
import { PurlinError } from '../support/errors.js';
import type { Store } from './fill-form.js';
import { Typed } from './given.js';
import type { MakerOptions } from './purpose.js';
import { RecordMaker } from './record-maker.js';
import { waysFrom } from './states.js';
import { rootOf, tenantFieldOf, type Whose } from './tenants.js';
import { UnmetRulesError } from './unmet-rules.js';

const TENANTS_LISTED = 10;

export interface SeedOptions {
  count: number;
  seed?: number;
  files?: Files;
  /** What to type into a field, by its name. `{n}` stands for the record's number. */
  texts: ReadonlyMap<string, string>;
  /** The key or the value of the tenant that the records belong to. */
  tenant?: string;
  pageWithin?: MakerOptions['pageWithin'];
}

/**
 * Adds made-up records. They refer to rows that exist, and a related row is made only where there is none.
 * They take the states of a workflow in turn.
 */
export async function seedRecords(
  store: Store,
  model: ModelMetadata,
  { count, seed, files, texts, tenant, pageWithin }: SeedOptions,
): Promise<void> {
  const given = Object.fromEntries([...texts].map(([name, text]) => [name, sourceOf(model, name, text)]));
  const states = [...waysFrom(model).keys()];
  const spread = model.workflow && { [model.workflow.field]: (n: number) => states[(n - 1) % states.length] };
  // Recent dates, so that a dashboard has something to show. They stay the same all day.
  const until = new Date().setUTCHours(0, 0, 0, 0);
  const maker = new RecordMaker(store, { seed, until, files, reuse: true, pageWithin });
  const whose = await whoseRecords(store, model, tenant, texts);
  try {
    for (let made = 0; made < count; made++) await maker.create(model, { ...spread, ...given }, { whose });
  } catch (error) {
    if (!(error instanceof UnmetRulesError)) throw error;
    const flags = error.fieldNames.map((name) => `--set '${name}=...'`).join(' ');
    const advice = error.model === model ? 'Give a value' : `Seed ${error.model.type.name} first`;
    throw new PurlinError(
      `${error.message}\nNothing was added. ${advice}, where {n} is the record's number: ` +
        `purlin seed ${error.model.type.name} ${flags}`,
    );
  }
}

/** What `--set` gives the factory. */
function sourceOf(model: ModelMetadata, name: string, text: string): unknown {
  const { generated, derived, kind, upload, choices } = fieldAt(model, name);
  if (derived === 'state') {
    const state = choices.find(({ value }) => String(value) === text);
    if (state) return state.value;
    throw new PurlinError(
      `There is no state "${text}". There are: ${choices.map(({ value }) => value).join(', ')}.`,
    );
  }
  if (generated || derived || upload || ['collection', 'rows', 'embedded'].includes(kind))
    throw new PurlinError(`--set cannot give "${name}" a value, as no form could.`);
  return (n: number) => new Typed(text.replaceAll('{n}', String(n)));
}

/** With no tenant named, the only one that there is, or a new one. */
async function whoseRecords(
  store: Store,
  model: ModelMetadata,
  named: string | undefined,
  texts: SeedOptions['texts'],
): Promise<Whose> {
  const member = tenancyOf(model)?.isRoot ? undefined : reachedFrom(model).find(tenancyOf);
  if (!member) {
    if (named === undefined) return new Map();
    throw new PurlinError(`A ${model.type.name} belongs to no tenant. Leave --tenant out.`);
  }
  const [{ name, path }, root] = [tenancyOf(member)!, rootOf(member)];
  const isImplied = member === model && texts.has(path.split('.')[0]);
  if (named === undefined && isImplied) return new Map();
  if (!root) {
    if (named === undefined) throw new PurlinError(`Say whose they are: add --tenant and the ${name}.`);
    return new Map([[name, tenantFieldOf(member).kind === 'integer' ? Number(named) : named]]);
  }
  const tenants = store.of(root.type);
  const key = named === undefined ? undefined : root.parseKey(named);
  const chosen = key === undefined ? null : await tenants.find(key);
  if (chosen) return new Map([[name, chosen]]);
  const { items, total } = await tenants.page({ size: TENANTS_LISTED, shallow: true });
  if (named === undefined && total <= 1) return new Map(items.map((only) => [name, only]));
  const problem = named === undefined ? 'Say whose they are' : `No ${root.type.name} has the key "${named}"`;
  const choices = items.map((each) => `\n  --tenant ${root.keyOf(each)}  ${root.nameOf(each)}`).join('');
  throw new PurlinError(
    total === 0
      ? `${problem}. Add one first: purlin seed ${root.type.name}`
      : `${problem}. Choose one, such as:${choices}`,
  );
}

/** `path` may lead into owned rows: `lines.quantity`. */
function fieldAt(model: ModelMetadata, path: string): Field {
  const rows = model.listFields.find(({ kind, name }) => kind === 'rows' && path.startsWith(`${name}.`));
  return rows ? fieldAt(ModelMetadata.targetOf(rows), path.slice(rows.name.length + 1)) : model.field(path);
}
