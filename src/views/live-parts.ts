import { versionOf } from '../binding/form-parameters.js';
import { cachePolicies } from '../caching/output-cache.js';
import { ChangeFeed } from '../changes/change-feed.js';
import type { Topic } from '../changes/changes.js';
import type { Topics } from '../changes/topics.js';
import { ActionContext } from '../context/action-context.js';
import { LIVE_PATH, looks, PASS_PURPOSE, whollyLive, type Pass } from '../context/look.js';
import { isLocalUrl } from '../http/local-url.js';
import { digestOf, Signer } from '../http/signer.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { thingOf } from '../records/refusals.js';
import { titleOf } from '../routing/action.js';
import { RouteMatcher } from '../routing/route-matcher.js';
import { Urls } from '../routing/urls.js';
import { PurlinError } from '../support/errors.js';
import { html, trusted, type Html } from './html.js';
import { topicsOf, type Subject } from './live-topics.js';
import type { PageRender } from './page-render.js';

/** Holds the place of a whole page's marker, until the page is complete. */
const PLACE = '<!--purlin-live-->';

interface Marker {
  kind: 'page' | 'part' | 'form';
  id: string;
  /** Changes when what the viewer sees does. */
  state: string;
  /** What the page's record is called, if it is about one. */
  thing?: string;
  topics(topics: Topics): Topic[];
}

/** The markup, and a marker that has the element around the two refreshed. `id` must be the same each time. */
export function livePart(
  page: PageRender,
  { id, subjects }: { id: string; subjects: readonly Subject[] },
  markup: Html,
): Html {
  return whenComplete(page, markup, (text) => {
    const marker = drawMarker(page, {
      kind: 'part',
      id: `part ${id}`,
      ...about(subjects, text),
      thing: undefined,
    });
    return html`${trusted(text)}${marker}`;
  });
}

/** A marker that has all that the view draws refreshed. */
export function livePage(page: PageRender, subjects: readonly Subject[]): Html {
  whollyLive.set(page.context.state.request, true);
  page.finishView = (markup) =>
    whenComplete(page, markup, (text) => {
      const marker = drawMarker(page, { kind: 'page', id: 'page', ...about(subjects, text) });
      return trusted(text.replace(PLACE, () => String(marker)));
    });
  return trusted(PLACE);
}

/** A marker that has the user told once the form is stale. Its state is the form's own version. */
export function liveForm(page: PageRender, record: object): Html | '' {
  const model = ModelMetadata.ofRecord(record);
  const topic = page.get(ChangeFeed).topics.record(model, model.keyOf(record));
  return drawMarker(page, {
    kind: 'form',
    id: `form ${model.type.name} ${model.keyOf(record)}`,
    state: versionOf(record, page.get(Signer)),
    thing: thingOf(model),
    topics: () => [topic],
  });
}

function whenComplete(page: PageRender, markup: Html, draw: (text: string) => Html): Html {
  return page.later(() => page.draw(() => markup), draw);
}

function about(subjects: readonly Subject[], text: string): Omit<Marker, 'kind' | 'id'> {
  const [first] = subjects;
  return {
    state: digestOf(text).slice(0, 22),
    thing: typeof first === 'object' ? thingOf(ModelMetadata.ofRecord(first)) : undefined,
    topics: (topics) => subjects.flatMap((subject) => topicsOf(topics, subject)),
  };
}

function drawMarker(page: PageRender, { topics, ...marker }: Marker): Html | '' {
  const { request, user, tempData } = page.context.state;
  refuseInCachedChild(page);
  // Of the pages that answer a post, only a form is the same at the same URL.
  const canLookAgain =
    ['GET', 'HEAD'].includes(request.method) ||
    (marker.kind === 'form' && page.get(RouteMatcher).actionFor(request, 'GET'));
  if (!canLookAgain || !isLocalUrl(request.originalUrl)) return '';
  const look = looks.get(request);
  if (look) {
    look.states[marker.id] = marker.state;
    look.topics.push(...topics(page.get(ChangeFeed).topics));
  }
  const pass: Pass = [request.originalUrl, user ? String(user.id) : null];
  return page.partial('_live', {
    marker: {
      ...marker,
      hasMessage: !tempData.isEmpty,
      url: request.originalUrl,
      pass: page.get(Signer).seal(PASS_PURPOSE, pass),
      stream: page.get(Urls).basePath + LIVE_PATH,
    },
  });
}

/** The kept copy would serve other pages, with the URL of the first. */
function refuseInCachedChild({ context }: PageRender): void {
  for (let each = context; each instanceof ActionContext && each.parent; each = each.parent) {
    if (!cachePolicies.nearestTo(each.action)) continue;
    throw new PurlinError(
      `${titleOf(each.action)} is a cached child action, so live() cannot be in it. Put live() in the page around it.`,
    );
  }
}
