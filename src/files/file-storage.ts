import { randomBytes } from 'node:crypto';
import type { Readable } from 'node:stream';
import { Outage } from '../databases/outages.js';
import { messageOf, PurlinError } from '../support/errors.js';
import { t } from '../support/translate.js';
import type { ByteRange } from '../support/types.js';

/**
 * Where the bytes of file fields are kept. Provide this class in any module to replace Purlin's own.
 * An id is 32 hexadecimal digits, and is written once.
 */
export abstract class FileStorage {
  /** Resolves once the content would survive a crash. */
  abstract write(id: string, content: Readable): Promise<void>;

  /** Undefined when there is no such file. */
  abstract read(id: string): Promise<Readable | undefined>;

  /** Succeeds when there is no such file, or only part of one. */
  abstract delete(id: string): Promise<void>;

  /** @internal For a storage that can seek. */
  readPart?(id: string, range: ByteRange): Promise<Readable | undefined>;

  /** @internal For a storage on a server of its own: throws a `PurlinError` that names a wrong setting. */
  checkSettings?(): Promise<void>;

  /** @internal For a storage on a server of its own: throws unless that answers. */
  ping?(): Promise<void>;
}

/** The storage's server is away, or refuses. Users are told no more than that. */
export class StorageOutage extends Outage {
  constructor(cause: Error) {
    super(t('Files cannot be stored or read just now. Try again in a moment.'), { cause });
  }
}

/** What went wrong, for the log and the command line. */
export function reasonOf(error: unknown): string {
  return messageOf(error instanceof StorageOutage ? error.cause : error);
}

export function newFileId(): string {
  return randomBytes(16).toString('hex');
}

/** An id becomes part of a path, so nothing else may pass for one. */
export function checkedId(id: string): string {
  if (/^[\da-f]{32}$/.test(id)) return id;
  throw new PurlinError(`"${id}" is not the id of a stored file.`);
}
