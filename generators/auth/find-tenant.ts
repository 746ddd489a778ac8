import type { Accounts } from '../../src/accounts/accounts.js';
import type { Field } from '../../src/model/field.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { tenancyOf } from '../../src/records/access/tenancy.js';
import { Repositories } from '../../src/records/repository.js';
import { foldText } from '../../src/records/same-text.js';
import { PurlinError } from '../../src/support/errors.js';
import type { Services } from '../../src/support/services.js';

const MOST_SEARCHED = 1000;

/** What `--tenant` gives a new account. */
export async function tenantValues({ type }: Accounts, services: Services, text: string): Promise<object> {
  const field = tenancyOf(ModelMetadata.of(type))?.field;
  if (!field) {
    throw new PurlinError(
      `${type.name} has no tenant. Give it a property that is named as the one with @Tenant(), and run: purlin generate auth`,
    );
  }
  return { [field.name]: field.target ? await recordNamed(field, services, text) : valueIn(field, text) };
}

async function recordNamed(field: Field, services: Services, text: string): Promise<object> {
  const model = ModelMetadata.targetOf(field);
  const tenants = services.get(Repositories).of(model.type);
  const key = model.parseKey(text);
  const byKey = key === undefined ? null : await tenants.find(key);
  if (byKey) return byKey;
  const { items } = await tenants.page({ q: text, size: MOST_SEARCHED, uncounted: true });
  const named = items.filter((item) => foldText(model.nameOf(item)) === foldText(text));
  if (named.length === 1) return named[0];
  throw new PurlinError(
    named.length === 0
      ? `No ${model.type.name} has the key or the name "${text}". Add it first, as an administrator who has no tenant.`
      : `Several have the name "${text}". Give the key of one: ${named.map((item) => model.keyOf(item)).join(', ')}.`,
  );
}

function valueIn({ kind, choices, name }: Field, text: string): string | number {
  const choice = choices.find(({ value, label }) => String(value) === text || label === text);
  if (choice) return choice.value;
  if (choices.length > 0)
    throw new PurlinError(
      `"${text}" is no ${name}. Give one of: ${choices.map(({ value }) => value).join(', ')}.`,
    );
  if (kind === 'integer' ? /^-?\d{1,15}$/.test(text) : text.trim() !== '')
    return kind === 'integer' ? Number(text) : text;
  throw new PurlinError(`--tenant needs ${kind === 'integer' ? 'a whole number' : 'a value'} for ${name}.`);
}
