import type { Readable } from 'node:stream';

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
}
