import { apiActions } from '../../api/api.js';
import { Locale } from '../../locale/locale.js';
import type { Operation } from '../../model/access.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { fingerprintOf, isSameValue } from '../../model/values.js';
import { standingIn, tenancyOf } from '../../records/access/tenancy.js';
import { actAs } from '../../records/actor.js';
import { titleOf, type Action } from '../../routing/action.js';
import { RouteTable } from '../../routing/route-table.js';
import { PurlinError } from '../../support/errors.js';
import { readProperty, type Class, type FieldPath } from '../../support/types.js';
import type { Factory } from '../factory.js';
import { matchers } from '../matchers.js';
import type { TestApp } from '../test-app.js';
import type { TestClient } from '../test-client.js';
import type { TestResponse } from '../test-response.js';
import type { TestUsers } from '../test-users.js';
import { API_ATTEMPTS, PAGE_ATTEMPTS, type Attempt } from './attempts.js';
import { offers, shows } from './shown-fields.js';

export interface ExpectedRights<T> {
  /** Every other operation must be refused. */
  may: readonly Operation[];
  /** Operations that are not tried, such as one whose rule is a function. */
  untested?: readonly Operation[];
  /** Fields that must be in no page, file or JSON, and that a forged form cannot set. */
  hidden?: readonly FieldPath<T>[];
  /** Fields that no form offers, and that a forged one cannot set. */
  readOnly?: readonly FieldPath<T>[];
}

type Step = Omit<Attempt, 'action'> & { action: Action; isApi: boolean };
type Expected = number | 'a demand to sign in';

const OPERATIONS: readonly Operation[] = ['read', 'create', 'update', 'delete'];

/** Uses each scaffolded action as a client, and compares the answers with what the test expects, never with the model. */
export class AccessCheck<T extends object> {
  private readonly records: Factory<object>;

  /** @internal */
  constructor(
    private readonly app: TestApp,
    records: Factory<T>,
    private readonly controllers: readonly Class[],
    private readonly users: () => TestUsers,
  ) {
    this.records = records as unknown as Factory<object>;
  }

  /** Fails unless each action gives its exact status, and a refused one changes nothing. */
  async expectRights(client: TestClient, rights: ExpectedRights<T>): Promise<void> {
    const { may, untested = [], hidden = [], readOnly = [] } = rights;
    const isVisitor = !(await client.userAt(this.model));
    const problems: string[] = [];
    for (const step of this.steps) {
      const isAllowed = step.needs.some((operation) => may.includes(operation));
      // With either right, a file is taken in, and its rows are refused one by one.
      const gate = step.action.name === 'upload' ? (['create', 'update'] as const) : step.needs;
      const passesGate = gate.some((operation) => may.includes(operation));
      if (!isAllowed && (passesGate ? step.needs : gate).some((each) => untested.includes(each))) continue;
      const refusal = passesGate ? 422 : !isVisitor ? 403 : step.isApi ? 401 : 'a demand to sign in';
      const record = await this.recordOf(client, step.restores);
      const response = await this.try(step, client, record, isAllowed ? step.status : refusal, problems);
      if (!response || ![200, 201].includes(response.status)) continue;
      for (const path of hidden)
        if (await shows(response, this.model, path)) problems.push(`${nameOf(step)} shows "${path}".`);
      for (const path of readOnly)
        if (offers(response, path)) problems.push(`${nameOf(step)} offers "${path}".`);
    }
    if (may.includes('update')) problems.push(...(await this.forge(client, [...hidden, ...readOnly])));
    report(problems);
  }

  /** Fails unless another tenant's record is in none of the client's lists, and is not found by what they `may` do. */
  async expectTenantsApart(client: TestClient, may: readonly Operation[] = OPERATIONS): Promise<void> {
    const { model, app } = this;
    const tenancy = tenancyOf(model);
    if (!tenancy) return report([`A ${model.type.name} belongs to no tenant.`]);
    const steps = this.steps.filter(({ needs }) => needs.some((operation) => may.includes(operation)));
    const lists = steps.filter(({ needs, foreignStatus }) => needs.includes('read') && !foreignStatus);
    const before = [];
    for (const { action } of lists) before.push(listedIn(await client.call(action)));

    const tenant = await this.users().anotherTenant(model);
    // Alike in all but their tenant, so that no scope hides the record in its place.
    const stranger = app.client({ ...(await client.userAt(model)), [tenancy.name]: tenant });
    const record = tenancy.isRoot ? (tenant as object) : await this.records.for(stranger).create();
    const problems: string[] = [];
    for (const [index, step] of lists.entries()) {
      const response = await this.try(step, client, record, step.status, problems);
      if (response && listedIn(response) !== before[index])
        problems.push(`${nameOf(step)} lists the record.`);
    }
    for (const step of steps) {
      // An unknown key that people type makes a new record, which the database then refuses.
      const isNewRow = step.action.name === 'upload' && !model.key.generated;
      if (step.foreignStatus && !isNewRow) await this.try(step, client, record, step.foreignStatus, problems);
    }
    report(problems);
  }

  private get model(): ModelMetadata {
    return ModelMetadata.of(this.records.type);
  }

  /** An action that has been taken out of its controller is passed over. */
  private get steps(): Step[] {
    return this.controllers.flatMap((controller) => {
      const steps = this.actionsOf(controller).flatMap((action) => {
        const isApi = apiActions.nearestTo(action) === true;
        const attempts = (isApi ? API_ATTEMPTS : PAGE_ATTEMPTS).filter(
          (each) => each.action === action.name && (!each.restores || this.model.archiveField),
        );
        return attempts.map((attempt) => ({ ...attempt, action, isApi }));
      });
      if (steps.length > 0) return steps;
      throw new PurlinError(`${controller.name} has none of the actions that purlin scaffold writes.`);
    });
  }

  private actionsOf(controller: Class): readonly Action[] {
    return this.app.get(RouteTable).actionsOf(controller);
  }

  /** A new one; but of the tenants themselves, most users have only their own. */
  private async recordOf(client: TestClient, isArchived = false): Promise<object> {
    const [tenancy, user] = [tenancyOf(this.model), await client.userAt(this.model)];
    const own = tenancy?.isRoot ? actAs({ user }, () => standingIn(tenancy)) : undefined;
    const record =
      own?.tenant && !own.seesAll && (await this.app.repository(this.model.type).find(own.tenant));
    const records = this.records.for(client);
    return record || (isArchived ? records.createArchived() : records.create());
  }

  private async try(
    step: Step,
    client: TestClient,
    record: object,
    expected: Expected,
    problems: string[],
  ): Promise<TestResponse | undefined> {
    const { action } = step;
    const before = await this.app.reload(record);
    const response = await step.send({
      ...{ client, action, record, model: this.model, locale: this.app.get(Locale) },
      records: this.records.for(client),
      sibling: (name) => this.actionsOf(action.controller).find((each) => each.name === name),
    });
    if (!response) return undefined;
    const isRight =
      typeof expected === 'number' ? response.status === expected : matchers.toRequireSignIn(response).pass;
    if (!isRight) problems.push(`${nameOf(step)}: expected ${expected}, but got ${outcomeOf(response)}`);
    const after = expected === step.status ? before : await this.app.reload(record);
    if (isRight && (before && fingerprintOf(before)) !== (after && fingerprintOf(after)))
      problems.push(`${nameOf(step)} was refused, but changed the record.`);
    return response;
  }

  /** Posts other values for the fields with the edit form. */
  private async forge(client: TestClient, paths: readonly string[]): Promise<string[]> {
    const edit = this.steps.find(({ action }) => action.name === 'edit');
    const fields = paths.flatMap((path) => this.model.findField(path) ?? []);
    if (!edit || fields.length === 0) return [];
    const record = await this.recordOf(client);
    const page = await client.call(edit.action, record);
    if (page.status !== 200) return [];
    const changes = await this.records.changesTo(record);
    const extra = Object.fromEntries(fields.map(({ name }) => [name, readProperty(changes, name)]));
    const response = await page.submit({}, { extra });
    const after = (await this.app.reload(record)) ?? {};
    const changed = fields.filter(
      (field) => !isSameValue(field, readProperty(after, field.name), readProperty(record, field.name)),
    );
    return [
      ...(response.status === 303
        ? []
        : [`A forged edit form: expected 303, but got ${outcomeOf(response)}`]),
      ...changed.map(({ name }) => `A forged edit form set "${name}".`),
    ];
  }
}

function nameOf({ action, detail }: Step): string {
  return detail ? `${titleOf(action)}, with ${detail}` : titleOf(action);
}

/** An import lists its errors on its page, and the API in its body. */
function outcomeOf(response: TestResponse): string {
  const { outcome, status, text } = response;
  if (status < 400 || !outcome.view || outcome.form) return String(outcome);
  return `${outcome}: ${(response.$('main table').text() || text).trim().replace(/\s+/g, ' ').slice(0, 300)}`;
}

/** A page has a new token each time. */
function listedIn(response: TestResponse): unknown {
  return response.outcome.view ? readProperty(response.model as object, 'total') : response.text;
}

function report(problems: readonly string[]): void {
  if (problems.length > 0) throw new PurlinError(`Access is not as expected:\n  ${problems.join('\n  ')}`);
}
