import { fieldPostedAs } from '../binding/allow-list.js';
import { CELLS_PREFIX, CREATED_PARAMETER, KEPT_PARAMETER } from '../binding/form-commands.js';
import { rowKeyFieldOf } from '../binding/form-rows.js';
import type { RequestState } from '../context/request-state.js';
import { pathOf, queryStringOf } from '../http/request-values.js';
import { digestOf, Signer } from '../http/signer.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { Sessions } from '../session/sessions.js';
import type { FormValues } from './posted-form.js';

const HOURS_KEPT = 12;
const OWN_NAME = /^_version$|^_(find|offset|copy)\.|\.(Index|_order)$|\]\._(remove|spare)$/;

/** What was typed into a form that its user had to leave. Plain JSON, in the session store. */
export interface KeptForm {
  version: 1;
  /** Only they get it back: a user, or a visitor's browser. */
  owner: string;
  path: string;
  values: FormValues;
  /** The reference that the user left to create a record for. Without one, their sign-in had ended. */
  creating?: string;
  /** The names of the files that were not kept. */
  files?: string[];
}

/** Gives the URL at which the form's page shows it again. */
export async function keepForm(
  state: RequestState,
  form: Omit<KeptForm, 'version' | 'path'>,
): Promise<string> {
  const { request } = state;
  const kept: KeptForm = { version: 1, path: pathOf(request.originalUrl), ...form };
  const json = JSON.stringify(kept);
  // By its content, so that sending the same form again and again keeps it once.
  const token = state.services.get(Signer).sign('kept-form/1', json);
  const { store } = state.services.get(Sessions);
  await store.delete(idOf(token));
  await store.create(idOf(token), {
    values: new Map([['form', json]]),
    expiresAt: Date.now() + HOURS_KEPT * 3_600_000,
  });
  const query = new URLSearchParams(queryStringOf(request));
  query.delete(CREATED_PARAMETER);
  query.set(KEPT_PARAMETER, token);
  return `${kept.path}?${query}`;
}

/** The one that the URL names, if it is this owner's and this page's. */
export async function findKeptForm(state: RequestState, owner: string): Promise<KeptForm | undefined> {
  const id = idOf(state.query.first(KEPT_PARAMETER) ?? '');
  const json = (await state.services.get(Sessions).store.load(id))?.values.get('form');
  const kept = json === undefined ? undefined : (JSON.parse(json) as KeptForm);
  const isOwn = kept?.version === 1 && kept.owner === owner;
  return isOwn && kept.path === pathOf(state.request.originalUrl) ? kept : undefined;
}

export function forgetKeptForm(state: RequestState): Promise<void> {
  return state.services.get(Sessions).store.delete(idOf(state.query.first(KEPT_PARAMETER) ?? ''));
}

/** The form's own fields and what holds its rows together. Never a password, a token or a button. */
export function worthKeeping(values: FormValues, fields: readonly Field[]): FormValues {
  const isKept = (name: string): boolean => {
    const field = fieldPostedAs(fields, name);
    if (field) return field.kind !== 'password' && !(field.kind === 'text' && /password/i.test(field.name));
    const list = fieldPostedAs(fields, name.split('[')[0]);
    const isRowKey =
      list?.kind === 'rows' && name.endsWith(`].${rowKeyFieldOf(ModelMetadata.targetOf(list))}`);
    return isRowKey || OWN_NAME.test(name) || name.startsWith(CELLS_PREFIX);
  };
  return Object.fromEntries(Object.entries(values).filter(([name]) => isKept(name)));
}

/** Never the id of a session, whatever the token. */
function idOf(token: string): string {
  return digestOf(`kept form ${token}`);
}
