import { cellFieldsOf } from '../../csv/cell-fields.js';
import { valuesIn } from '../../factories/shapes.js';
import type { Locale } from '../../locale/locale.js';
import type { Operation } from '../../model/access.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { isSameValue } from '../../model/values.js';
import type { Action } from '../../routing/action.js';
import { readProperty } from '../../support/types.js';
import type { Factory } from '../factory.js';
import type { TestClient } from '../test-client.js';
import type { TestResponse } from '../test-response.js';
import { csvFileOf, jsonBodyOf, needsRows, needsUpload } from './bodies.js';

/** One client at one action, with a stored record. */
export interface Trial {
  client: TestClient;
  action: Action;
  /** The controller's other actions. */
  sibling(name: string): Action | undefined;
  model: ModelMetadata;
  records: Factory<object>;
  record: object;
  locale: Locale;
}

/** A valid use of one scaffolded action. */
export interface Attempt {
  action: string;
  /** Tells two uses of one action apart. */
  detail?: string;
  /** Any one of these allows it. */
  needs: Operation[];
  /** It takes an archived record, and so is tried only on an `@Archivable()` model. */
  restores?: boolean;
  /** When it is allowed. */
  status: number;
  /** For another tenant's record, where the attempt is about one. */
  foreignStatus?: number;
  /** Undefined when this action cannot be given a valid record of the model. */
  send(trial: Trial): Promise<TestResponse | undefined>;
}

const open = ({ client, action }: Trial): Promise<TestResponse> => client.call(action);

const openRecord = ({ client, action, record }: Trial): Promise<TestResponse> => client.call(action, record);

const about = (
  operation: Operation,
  status: number,
): Pick<Attempt, 'needs' | 'status' | 'foreignStatus'> => ({
  needs: [operation],
  status,
  foreignStatus: 404,
});

const restoring = (status: number): Omit<Attempt, 'action' | 'send'> => ({
  ...about('delete', status),
  restores: true,
});

export const PAGE_ATTEMPTS: Attempt[] = [
  { action: 'index', needs: ['read'], status: 200, send: open },
  { action: 'export', needs: ['read'], status: 200, send: open },
  { action: 'exportSelected', ...about('read', 200), foreignStatus: 409, send: postSelection },
  { action: 'details', ...about('read', 200), send: openRecord },
  { action: 'new', needs: ['create'], status: 200, send: open },
  {
    action: 'create',
    needs: ['create'],
    status: 303,
    send: async ({ client, action, records }) => client.postTo(action, {}, await records.values()),
  },
  { action: 'edit', ...about('update', 200), send: openRecord },
  { action: 'update', ...about('update', 303), send: (trial) => sendForm(trial, 'edit') },
  { action: 'import', needs: ['create', 'update'], status: 200, send: open },
  { action: 'upload', detail: 'a new row', needs: ['create'], status: 303, send: importNew },
  {
    action: 'upload',
    detail: 'a changed row',
    ...about('update', 303),
    foreignStatus: 422,
    send: importChange,
  },
  { action: 'delete', ...about('delete', 200), send: openRecord },
  { action: 'destroy', ...about('delete', 303), send: (trial) => sendForm(trial, 'delete') },
  { action: 'destroySelected', ...about('delete', 303), foreignStatus: 409, send: confirmSelection },
  { action: 'confirmRestore', ...restoring(200), send: openRecord },
  { action: 'restore', ...restoring(303), send: (trial) => sendForm(trial, 'confirmRestore') },
  { action: 'restoreSelected', ...restoring(303), foreignStatus: 409, send: confirmSelection },
];

export const API_ATTEMPTS: Attempt[] = [
  { action: 'list', needs: ['read'], status: 200, send: open },
  { action: 'read', ...about('read', 200), send: openRecord },
  {
    action: 'create',
    needs: ['create'],
    status: 201,
    send: async (trial) =>
      needsUpload(trial.model) ? undefined : sendJson(trial, {}, await trial.records.values()),
  },
  {
    action: 'update',
    ...about('update', 200),
    async send(trial: Trial): Promise<TestResponse> {
      const { model, records, record } = trial;
      const rows = model.listFields.filter(({ kind }) => kind === 'rows').map(({ name }) => name);
      return sendJson(trial, record, await records.except(...(rows as never[])).changesTo(record));
    },
  },
  {
    action: 'destroy',
    ...about('delete', 204),
    send: ({ client, action, record }) => client.call(action, record, { method: action.method }),
  },
  { action: 'restore', ...restoring(200), send: (trial) => sendJson(trial, trial.record, {}) },
];

/** Through the page's form; or straight to the action, where the page is refused. */
async function sendForm({ client, action, sibling, record }: Trial, name: string): Promise<TestResponse> {
  const pageAction = sibling(name);
  const page = pageAction && (await client.call(pageAction, record));
  return page?.status === 200 ? page.submit() : client.postTo(action, record, {});
}

function postSelection({ client, action, model, record }: Trial): Promise<TestResponse> {
  return client.postTo(action, {}, { keys: String(model.keyOf(record)) });
}

async function confirmSelection(trial: Trial): Promise<TestResponse> {
  const question = await postSelection(trial);
  return question.status === 200 ? question.submit() : question;
}

async function importNew(trial: Trial): Promise<TestResponse | undefined> {
  const { model, records } = trial;
  return needsUpload(model) || needsRows(model) ? undefined : upload(trial, await records.values());
}

async function importChange(trial: Trial): Promise<TestResponse | undefined> {
  const { model, records, record } = trial;
  const changes = await records.changesTo(record);
  const differs = cellFieldsOf(model).some((field) => {
    const value = readProperty(changes, field.name);
    return value !== undefined && !isSameValue(field, value, readProperty(record, field.name));
  });
  return differs ? upload(trial, { ...changes, ...valuesIn(record, model.keys) }) : undefined;
}

async function upload(
  { client, action, model, locale }: Trial,
  values: object,
): Promise<TestResponse | undefined> {
  const file = csvFileOf(model, values, locale);
  return file && client.postTo(action, {}, { file });
}

function sendJson({ client, action, model }: Trial, target: object, values: object): Promise<TestResponse> {
  return client.call(action, target, {
    method: action.method,
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(jsonBodyOf(model.fields, values)),
  });
}
