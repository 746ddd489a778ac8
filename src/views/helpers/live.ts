import { DataSource } from 'typeorm';
import { EditForm, Form } from '../../binding/form.js';
import { ActionContext } from '../../context/action-context.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import type { Page } from '../../records/page.js';
import { PurlinError } from '../../support/errors.js';
import { isMissing, type ModelClass } from '../../support/types.js';
import { html, type Html } from '../html.js';
import { liveForm, livePage, livePart } from '../live-parts.js';
import type { Subject } from '../live-topics.js';
import type { PageRender } from '../page-render.js';
import type { Call } from '../view-engine.js';

const PAGE_SUBJECTS = Symbol('subjects of the live page');

/**
 * Refreshes the page when its subjects change: records, pages of records, or models by name. With a body, it refreshes
 * only that, and needs a `name`. Given an edit form, it tells the user when someone else has saved the record.
 */
export function live({ page, options, body }: Call, ...given: unknown[]): Html | '' {
  const [first] = given;
  // A view may serve both a new record and an old one.
  if (first instanceof Form) return first instanceof EditForm ? liveForm(page, first.original) : '';
  if (given.length === 0) throw misuse('nothing');
  const subjects = given.filter((each) => !isMissing(each)).map((each) => subjectOf(page, each));
  if (body) {
    if (!options.name)
      throw new PurlinError('A live part needs a name, as in {% call live(model, name="stock") %}.');
    return html`<div>${livePart(page, { id: String(options.name), subjects }, body())}</div>`;
  }
  if (page.layer?.inner || (page.context instanceof ActionContext && page.context.parent))
    throw new PurlinError(
      'In a layout or a child action, write {% call live(model, name="stock") %} … {% endcall %}.',
    );
  const all = page.once(PAGE_SUBJECTS, (): Subject[] => []);
  all.push(...subjects);
  return livePage(page, all);
}

function subjectOf(page: PageRender, given: unknown): Subject {
  if (typeof given === 'string') return modelNamed(page, given);
  const { type, items } = given as Partial<Page<object>>;
  if (type && Array.isArray(items)) return type;
  if (typeof given === 'function') return given;
  const isInstance =
    typeof given === 'object' && given && !Array.isArray(given) && given.constructor !== Object;
  if (isInstance && ModelMetadata.ofRecord(given).isEntity) return given;
  throw misuse(Array.isArray(given) ? 'an array' : 'something else');
}

function modelNamed(page: PageRender, name: string): ModelClass {
  const types = page
    .get(DataSource)
    .entityMetadatas.flatMap(({ target }) => (typeof target === 'function' ? [target] : []));
  const type = types.find((each) => each.name === name);
  if (type) return type as ModelClass;
  throw new PurlinError(
    `live() knows no model "${name}". The app has: ${types
      .map((each) => each.name)
      .sort()
      .join(', ')}.`,
  );
}

function misuse(got: string): PurlinError {
  return new PurlinError(
    `live() needs a record, a Page, an EditForm or the name of a model, but got ${got}.`,
  );
}
