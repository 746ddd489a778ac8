import { BadRequestException } from '@nestjs/common';
import type { ModelMetadata } from '../model/model-metadata.js';
import type { GridQuery } from '../records/page.js';
import { t } from '../support/translate.js';

/** What `?archived=` adds to a list's query. A model that is not archivable has no use for it. */
export function readArchived(
  model: ModelMetadata,
  text: string | undefined,
): Pick<GridQuery<object>, 'archived'> {
  if (!model.archiveField || !text) return {};
  if (text === 'only' || text === 'also') return { archived: text };
  throw new BadRequestException(t('"archived" in the address must be "only" or "also".'));
}
