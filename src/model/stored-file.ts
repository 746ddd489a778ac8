import type { ValueTransformer } from 'typeorm';
import { PurlinError } from '../support/errors.js';

const FORMAT = 1;

/** What a record holds of a file. The bytes are in the `FileStorage`; `Files` adds and reads them. */
export class StoredFile {
  /** @internal */
  constructor(
    /** Its name in the storage. New for each upload. */
    readonly id: string,
    /** What the person who uploaded it called it. */
    readonly name: string,
    /** The media type, as judged by the content. */
    readonly type: string,
    /** In bytes. */
    readonly size: number,
  ) {}

  /** @internal */
  static fromColumn(text: string): StoredFile {
    const { v, id, name, type, size } = JSON.parse(text) as StoredFile & { v: number };
    if (v === FORMAT) return new StoredFile(id, name, type, size);
    throw new PurlinError(
      `A file column is in format ${v}, but this Purlin reads ${FORMAT}. Upgrade Purlin.`,
    );
  }

  /** @internal */
  static toColumn({ id, name, type, size }: StoredFile): string {
    return JSON.stringify({ v: FORMAT, id, name, type, size });
  }

  toString(): string {
    return this.name;
  }
}

/** Marks a column as a file's, and converts its values. */
export const fileTransformer: ValueTransformer = {
  to: (value: unknown) => (isFileLike(value) ? StoredFile.toColumn(value) : value),
  from: (value: unknown) => (typeof value === 'string' ? StoredFile.fromColumn(value) : value),
};

/** A copy made by spreading or by class-transformer counts too. */
function isFileLike(value: unknown): value is StoredFile {
  return typeof value === 'object' && value !== null && 'id' in value;
}
