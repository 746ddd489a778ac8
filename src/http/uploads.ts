import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import { inBackground } from '../support/background.js';
import { Attached } from '../support/attached.js';
import { temporaryFolder } from '../support/temporary-folders.js';

/** A file from a multipart form. It is on disk until the response ends; copy it to keep it. */
export interface PostedFile {
  /** As the sender gave it, less any folders. Never use it as a path. */
  readonly name: string;
  /** What the sender says it is, which proves nothing. */
  readonly claimedType: string;
  readonly size: number;
  readonly path: string;
}

const LONGEST_ACTION_SECONDS = 3600;
const byRequest = new Attached<Request, Uploads>();

/** One request's files, by field name. */
export class Uploads {
  private readonly files = new Map<string, Promise<PostedFile>[]>();
  private readonly received = new Map<string, PostedFile[]>();
  private assigned?: Map<string, PostedFile>;
  private folder?: Promise<string>;
  private count = 0;

  static of(request: Request): Uploads {
    return byRequest.get(request) ?? byRequest.set(request, new Uploads());
  }

  /** None when the control was left empty. */
  first(field: string): PostedFile | undefined {
    return this.assigned?.get(field) ?? this.all(field)[0];
  }

  all(field: string): readonly PostedFile[] {
    return this.received.get(field) ?? [];
  }

  get fields(): string[] {
    return [...this.received.keys()];
  }

  /** @internal Gives one of several files that came together to a field of its own. */
  assign(field: string, file: PostedFile): void {
    (this.assigned ??= new Map()).set(field, file);
  }

  /** @internal */
  receive(field: string, content: Readable, name: string, claimedType: string): Promise<PostedFile> {
    const file = this.write(content).then((written) => ({ name, claimedType, ...written }));
    this.files.set(field, [...(this.files.get(field) ?? []), file]);
    return file;
  }

  /** @internal Waits until every file is on disk. */
  async complete(): Promise<void> {
    for (const [field, files] of this.files) this.received.set(field, await Promise.all(files));
  }

  /** @internal */
  async remove(): Promise<void> {
    await Promise.allSettled([...this.files.values()].flat());
    // A temporary file that stays behind is no reason to fail a request.
    await this.folder?.then((folder) => rm(folder, { recursive: true, force: true })).catch(() => undefined);
  }

  /** @internal A caller who hangs up does not stop the action, which may still be reading the files. */
  removeAfter(response: Response): void {
    const check = (seconds: number): void => {
      if (response.headersSent || seconds > LONGEST_ACTION_SECONDS) inBackground(this.remove());
      else setTimeout(check, 1000, seconds + 1).unref();
    };
    if (response.closed) check(0);
    else response.once('close', () => check(0));
  }

  private async write(content: Readable): Promise<{ path: string; size: number }> {
    const number = String(this.count++);
    const path = join(await (this.folder ??= temporaryFolder('upload')), number);
    const target = createWriteStream(path, { flags: 'wx', mode: 0o600 });
    await pipeline(content, target);
    return { path, size: target.bytesWritten };
  }
}
