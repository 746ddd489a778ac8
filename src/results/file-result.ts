import type { Readable } from 'node:stream';
import type { ByteRange } from '../support/types.js';
import { ActionResult } from './action-result.js';

export interface FileOptions {
  /** What the browser saves it as. Default: the file's own name. */
  name?: string;
  /** Default: from the name's extension. */
  type?: string;
  /** Shows it in the browser, where it cannot run scripts, instead of saving it. */
  inline?: boolean;
  /** The folder that a path must stay inside; anything else is a 404. Set it when a request supplies the path. */
  root?: string;
}

export class FileResult extends ActionResult {
  readonly kind = 'file';
  /** @internal For a stream of a file whose size is known: the part that it holds, unless it holds all. */
  declare extent?: { size: number; range?: ByteRange };

  /** @internal */
  constructor(
    readonly source: string | Uint8Array | Readable,
    readonly options: FileOptions,
  ) {
    super();
  }
}

/** Streams a file by its path, or bytes, or a stream. Paths and bytes answer range requests. */
export function file(source: string | Uint8Array | Readable, options: FileOptions = {}): FileResult {
  return new FileResult(source, options);
}
