import { versionOf } from '../../binding/form-parameters.js';
import { Selection } from '../../binding/selection.js';
import { Signer } from '../../http/signer.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { Urls } from '../../routing/urls.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { inSentence } from '../../support/words.js';
import type { Html } from '../html.js';
import type { Call } from '../view-engine.js';
import { reachableUrl, siblingOf } from './link-target.js';

/** Names the records of a bulk action. The form that holds it confirms them, as they are now. */
export function selectedRecords({ page }: Call, selection: unknown): Html | '' {
  if (!(selection instanceof Selection))
    throw new PurlinError('selectedRecords() needs a Selection, such as @FromSelection gives.');
  const { type, records, fingerprints, blocked } = selection as Selection<object>;
  if (records.length === 0) return '';
  const model = ModelMetadata.of(type);
  const count = records.length - blocked.size;
  return page.partial('_selected-records', {
    count,
    things: inSentence(t(count === 1 ? model.label : model.pluralLabel)),
    model: records.map((record) => ({
      name: model.nameOf(record),
      isBlocked: blocked.has(record),
      key: model.keyOf(record),
      version: versionOf(record, page.get(Signer), fingerprints?.get(record)),
    })),
  });
}

/** The controller's list as the user left it; or the home page, when it has none. */
export function listUrl({ page }: Call): string {
  return reachableUrl(page, siblingOf(page, page.context.action, 'index')) ?? page.get(Urls).expand('~/');
}
