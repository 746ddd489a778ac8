import { BadRequestException, ForbiddenException, NotFoundException } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { ActionGuards } from '../authorization/action-guards.js';
import { intentsOf, singleActionOf } from '../authorization/intents.js';
import { mayDo } from '../authorization/model-rights.js';
import type { ActionContext } from '../context/action-context.js';
import { RouteContext } from '../context/route-context.js';
import { briefFingerprintsOf, summedListsOf } from '../records/brief-fingerprints.js';
import { SaveRefusedError } from '../records/refusals.js';
import { isPlainRepository, Repositories } from '../records/repository.js';
import { batchesOf } from '../records/sql.js';
import { UnitOfWork } from '../records/unit-of-work.js';
import { NOT_TEXT } from '../http/request-values.js';
import { Signer } from '../http/signer.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { titleOf } from '../routing/action.js';
import { RouteTable } from '../routing/route-table.js';
import { PurlinError } from '../support/errors.js';
import { checkLimit } from '../support/limits.js';
import { t } from '../support/translate.js';
import type { ModelClass } from '../support/types.js';
import { versionsOf } from './form-parameters.js';
import { parameterFrom } from '../context/parameters.js';
import { checkSteps } from './selection-steps.js';
import { Selection } from './selection.js';

const KEYS_FIELD = 'keys';

/** Only the confirmation page has these: one for each record, as the page showed it. */
const VERSIONS_FIELD = '_versions';

/** Sent by the button that goes on with the other records: the keys to leave out, as a query string. */
const WITHOUT_FIELD = '_without';

/**
 * A `Selection` of the records whose `keys` a grid posted, read through the model's repository.
 * `authorizeAs` names the controller's action for one record, whose `@Authorize` and rights each record must pass too.
 */
export function FromSelection(
  type: ModelClass,
  { authorizeAs }: { authorizeAs?: string } = {},
): ParameterDecorator {
  return parameterFrom({
    uses: { type, as: 'selection', authorizeAs },
    prepare(action) {
      if (authorizeAs !== undefined && !(authorizeAs in action.controller.prototype)) {
        throw new PurlinError(
          `${titleOf(action)} has authorizeAs: '${authorizeAs}', but its controller has no such action.`,
        );
      }
      return (context) => readSelection(context, type);
    },
  });
}

async function readSelection(context: ActionContext, type: ModelClass): Promise<Selection<object>> {
  const model = ModelMetadata.of(type);
  const [keys, versions] = [KEYS_FIELD, VERSIONS_FIELD].map((name) => listIn(context, name));
  for (const key of new URLSearchParams(context.state.body.first(WITHOUT_FIELD)).values()) keys.delete(key);
  const shown = versions.size === 0 ? await loadToShow(context, model, keys) : undefined;
  const found = [];
  for (const key of keys) found.push(await loadAllowed(context, model, key, shown));
  const records = [
    ...new Map(found.flatMap((record) => (record ? [[model.keyOf(record), record]] : []))).values(),
  ];

  const selection = new Selection(type, records, { confirmed: versions.size > 0 });
  selection.transact = (work) => UnitOfWork.forApp(context.get(DataSource)).run(work);
  if (shown) selection.fingerprints = await briefFingerprintsOf(context.get(DataSource), model, records);
  if (keys.size === 0) return selection.addError({ message: t('Tick at least one row first.') });

  const changed = versions.size > 0 ? await changedAmong(context, model, records, versions) : [];
  const messages = changed.map((record) =>
    t('Someone else changed {name} after you were asked. Check it, then confirm again.', {
      name: model.nameOf(record),
    }),
  );
  if (found.includes(undefined))
    messages.push(t('Some of the ticked rows no longer exist. They are left out.'));
  if (messages.length > 0) selection.refuse(new SaveRefusedError(messages.map((message) => ({ message }))));
  await checkSteps(context, selection, versions.size > 0);
  return selection;
}

/** By their keys, without their owned rows. Undefined when the app's code may read those. */
async function loadToShow(
  context: ActionContext,
  model: ModelMetadata,
  ids: Set<string>,
): Promise<Map<unknown, object> | undefined> {
  if (!context.onlyShows?.selection || !hasBriefForm(context, model)) return undefined;
  const summed = summedListsOf(model);
  const shownLists = model.listFields.filter((list) => !summed.includes(list)).map(({ name }) => name);
  const repository = context.get(Repositories).of(model.type);
  const records = new Map<unknown, object>();
  for (const keys of batchesOf([...ids].flatMap((id) => model.parseKey(id) ?? []))) {
    const { items } = await repository.page({ keys, size: keys.length, uncounted: true, shownLists });
    for (const record of items) records.set(model.keyOf(record), record);
  }
  return records;
}

function hasBriefForm(context: ActionContext, model: ModelMetadata): boolean {
  return summedListsOf(model).length > 0 && isPlainRepository(context.get(Repositories).of(model.type));
}

/** Those that are no longer as the confirmation page showed them, whether or not it loaded their rows. */
async function changedAmong(
  context: ActionContext,
  model: ModelMetadata,
  records: readonly object[],
  versions: Set<string>,
): Promise<object[]> {
  const differs = (record: object, fingerprint?: string): boolean =>
    !versionsOf(record, context.get(Signer), fingerprint).some((version) => versions.has(version));
  const doubtful = records.filter((record) => differs(record));
  if (!hasBriefForm(context, model)) return doubtful;
  const brief = await briefFingerprintsOf(context.get(DataSource), model, doubtful);
  return doubtful.filter((record) => differs(record, brief.get(record)));
}

function listIn({ state }: ActionContext, name: string): Set<string> {
  const posted = state.body.get(name) ?? [];
  if (posted === NOT_TEXT) throw new BadRequestException(`"${name}" must be a list of plain values.`);
  checkLimit('selection', posted.length);
  return new Set(posted.filter(Boolean));
}

async function loadAllowed(
  context: ActionContext,
  model: ModelMetadata,
  id: string,
  shown?: Map<unknown, object>,
): Promise<object | undefined> {
  const single = singleActionOf(context.get(RouteTable), context.action);
  const route = new RouteContext(context.state, single ?? context.action, { ...context.routeValues, id });
  const record = shown
    ? shown.get(model.parseKey(id))
    : await route.load(model.type).catch((error: unknown) => {
        if (error instanceof NotFoundException) return undefined;
        throw error;
      });
  if (!record) return undefined;
  if (single && !(await context.get(ActionGuards).passesAuthorize(route))) {
    // By its key: the user may have no right to its name either.
    const refusal = t('Your account does not have the right to do this to the row with the key {key}.', {
      key: id,
    });
    throw new ForbiddenException(route.reason ? `${refusal} ${route.reason}` : refusal);
  }
  const intent = intentsOf(context.get(RouteTable), context.action).find(({ to }) => to === 'selection');
  const asked = new RouteContext(context.state, route.action, { id: model.keyOf(record) }, record);
  if (!intent || (await mayDo(asked, { ...intent, routeValue: 'id' }))) return record;
  throw new ForbiddenException(t('{name}: {problem}', { name: model.nameOf(record), problem: asked.reason }));
}
