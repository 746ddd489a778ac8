import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { ServiceUnavailableException } from '@nestjs/common';
import { PurlinError } from '../support/errors.js';
import { packageRoot } from '../support/package-root.js';
import { inBackground } from '../support/background.js';
import { t } from '../support/translate.js';
import { PDF_PACKAGES, type PdfOptions } from './options.js';
import type { Answer, Manuscript, Typeset } from './typesetting/protocol.js';

/** The built file, also where a test runner loads the rest of Purlin from its sources. */
const SCRIPT = join(packageRoot, 'dist', 'src', 'pdf', 'typesetting', 'worker.js');
const IDLE_MS = 30_000;
const MEMORY_MB = 1024;

/** Sets documents one at a time, in a thread that exists only while there is work. */
export class Typesetter {
  private worker?: Worker;
  private idle?: NodeJS.Timeout;
  private last: Promise<unknown> = Promise.resolve();
  private pending = 0;
  private readonly closing = new AbortController();

  constructor(private readonly options: PdfOptions) {}

  async set(manuscript: Manuscript, signal?: AbortSignal): Promise<Typeset> {
    if (this.pending > (this.options.waiting ?? 50))
      throw new ServiceUnavailableException(
        t('Too many documents are being printed. Try again in a minute.'),
      );
    this.pending++;
    clearTimeout(this.idle);
    const turn = this.last.then(() => this.run(manuscript, signal));
    this.last = turn.catch(() => undefined);
    try {
      return await turn;
    } finally {
      if (--this.pending === 0) this.idle = setTimeout(() => inBackground(this.stop()), IDLE_MS).unref();
    }
  }

  close(): Promise<void> {
    this.closing.abort(new ServiceUnavailableException());
    return this.stop();
  }

  private async run(manuscript: Manuscript, signal?: AbortSignal): Promise<Typeset> {
    const { seconds = 60 } = this.options;
    const causes = [this.closing.signal, ...(signal ? [signal] : [])];
    for (const cause of causes) cause.throwIfAborted();
    const worker = (this.worker ??= this.start());
    const ending = new AbortController();
    const late = `A document was not finished in ${seconds} s. Print less at once, or raise pdf.seconds in PurlinModule.forRoot.`;
    const timer = setTimeout(() => ending.abort(new PurlinError(late)), seconds * 1000);
    const giveUp = (event: Event): void => ending.abort((event.target as AbortSignal).reason);
    for (const cause of causes) cause.addEventListener('abort', giveUp);
    let answer: Answer;
    try {
      worker.postMessage(manuscript);
      [answer] = (await once(worker, 'message', { signal: ending.signal })) as [Answer];
    } catch (error) {
      await this.stop();
      throw ending.signal.aborted ? ending.signal.reason : explained(error);
    } finally {
      clearTimeout(timer);
      for (const cause of causes) cause.removeEventListener('abort', giveUp);
    }
    if ('bytes' in answer) return answer;
    if (answer.isMistake) throw new PurlinError(answer.failure);
    throw Object.assign(new Error(answer.failure), { stack: answer.stack });
  }

  private start(): Worker {
    // The app's own flags, such as a loader, are not meant for it.
    const worker = new Worker(SCRIPT, {
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: MEMORY_MB },
    });
    worker.on('error', () => {
      if (this.worker === worker) this.worker = undefined;
    });
    worker.unref();
    return worker;
  }

  private async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    clearTimeout(this.idle);
    await worker?.terminate();
  }
}

function explained(cause: unknown): unknown {
  const { code, message } = cause as NodeJS.ErrnoException;
  if (code === 'ERR_MODULE_NOT_FOUND' && PDF_PACKAGES.some((name) => message.includes(name)))
    return new PurlinError(`Printing needs more packages. Run: npm install ${PDF_PACKAGES.join(' ')}`, {
      cause,
    });
  if (code === 'ERR_WORKER_OUT_OF_MEMORY')
    return new PurlinError(`A document needed more than ${MEMORY_MB} MB. Print less at once.`, { cause });
  return cause;
}
