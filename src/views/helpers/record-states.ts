import { Locale } from '../../locale/locale.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { thingOf } from '../../records/refusals.js';
import { isArchived, stateInWords, whyLocked } from '../../records/rules/locks.js';
import { obstacleTo } from '../../records/rules/transitions.js';
import { wholeRecords } from '../../records/access/rights.js';
import type { Page } from '../../records/page.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { readProperty } from '../../support/types.js';
import { joinWords } from '../../support/words.js';
import { mayShow } from '../field-rights.js';
import { html, type Html } from '../html.js';
import { GridState } from '../../lists/grid-state.js';
import type { Call } from '../view-engine.js';
import { modelOf } from './displays.js';
import { actionShowing, reachableUrl } from './link-target.js';
import { listUrl } from './selections.js';

/** A line that says why the record is archived or locked, and why a transition's condition keeps its button away. */
export function lockNotice({ page }: Call, record: unknown): Html | '' {
  const model = modelOf(record);
  const whole = wholeRecords.get(record as object) ?? (record as object);
  const text = isArchived(model, whole)
    ? t('This {thing} was archived on {date}. It cannot be changed until it is restored.', {
        thing: thingOf(model),
        date: page.get(Locale).instant(readProperty(whole, model.archiveField?.name as string) as Date),
      })
    : describeLock(model, whole);
  const reasons = [...(model.workflow?.transitions.values() ?? [])]
    .map((transition) => obstacleTo(transition, model, whole))
    .flatMap((obstacle) => (obstacle?.isCondition ? obstacle.reason : []));
  const line = [...new Set([text ?? [], reasons].flat())].join(' ');
  return line === '' ? '' : html`<p class="lock-notice">${line}</p>`;
}

/** Links between a list's current records, its archived ones, and both. They keep its search, filters and order. */
export function archiveSwitch({ page }: Call, rows: Page<object> | undefined): Html {
  if (!rows?.type)
    throw new PurlinError("archiveSwitch() needs a Page, such as a repository's page() gives.");
  const state = new GridState(page.context.state.request, rows.query.prefix ?? '');
  const labels = [
    [undefined, t('Current')],
    ['only', t('Archived')],
    ['also', t('All')],
  ];
  const choices = labels.map(([archived, label]) => ({
    label,
    url: state.with({ archived, page: undefined }),
    isCurrent: archived === rows.query.archived,
  }));
  return page.partial('_archive-switch', { choices });
}

/** The record's own page, or else the controller's list. */
export function recordUrl(call: Call, record: unknown): string {
  const details = actionShowing(call.page, modelOf(record).type, 'record')?.action;
  return reachableUrl(call.page, details, record as object) ?? listUrl(call);
}

function describeLock(model: ModelMetadata, record: object): string | undefined {
  const reason = whyLocked(model, record);
  const state = reason && stateInWords(model, record);
  const open = [...new Set(model.workflow?.except.map((path) => path.split('.')[0]))]
    .map((name) => model.field(name))
    .filter((field) => mayShow(model, field));
  if (!state || open.length === 0) return reason;
  return t('While this {thing} is {state}, only its {fields} can be changed.', {
    thing: thingOf(model),
    state,
    fields: joinWords(open.map(thingOf)),
  });
}
