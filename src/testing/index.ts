import { matchers } from './matchers.js';

export type { FormValues } from '../factories/posted-values.js';
export type { AccessCheck, ExpectedRights } from './access/access-check.js';
export { actionContextOf } from './action-context.js';
export { gridQueryOf, sessionOf, tempDataOf, userOf } from './builders.js';
export { factory, type Factory, type Given } from './factory.js';
export { editFormOf, formOf } from './forms.js';
export { inMemoryRepository, type InMemoryRepository } from './in-memory-repository.js';
export { matchers } from './matchers.js';
export { modelOf } from './outcome.js';
export { testApp, type TestApp, type TestAppOptions } from './test-app.js';
export type { TestClient } from './test-client.js';
export { inMemoryJobs } from './test-jobs.js';
export type { TestResponse } from './test-response.js';
export type { TestSocket } from './test-socket.js';

(globalThis as { expect?: { extend(added: object): void } }).expect?.extend(matchers);
