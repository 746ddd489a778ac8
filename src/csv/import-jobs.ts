import { Injectable, ServiceUnavailableException, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { databaseOf } from '../databases/databases.js';
import { digestOf, randomToken } from '../http/signer.js';
import type { SessionStore } from '../session/session-store.js';
import { Sessions } from '../session/sessions.js';
import { inBackground } from '../support/background.js';
import { Mutex } from '../support/mutex.js';
import { t } from '../support/translate.js';
import type { CsvReport, Progress } from './report.js';

const KEPT_MS = 60 * 60 * 1000;
const HEARTBEAT_MS = 1000;
/** A job that has not been heard of for this long died with its process. */
const SILENCE_MS = 60_000;
/** Each holds its whole file in memory. */
const MOST_WAITING = 3;
const STORED_AS = 'csv-import/1';

export interface Job {
  /** Who may look at it, and where. */
  owner: string;
  progress: Progress;
  /** The form's values, to offer again with the report. */
  form: Record<string, string | undefined>;
  report?: CsvReport;
}

type Work = (onProgress: (progress: Progress) => void) => Promise<CsvReport>;

/**
 * Runs long imports one at a time, after their requests have been answered. On PostgreSQL their progress also
 * goes to the session store, for other instances. On SQLite it cannot: the import itself holds the write lock.
 */
@Injectable()
export class ImportJobs implements OnModuleDestroy {
  private readonly running = new Map<string, Job>();
  private readonly finished = new LRUCache<string, Job>({ max: 100, ttl: KEPT_MS });
  private readonly turns = new Mutex();
  private isClosing = false;

  constructor(
    private readonly sessions: Sessions,
    private readonly dataSource: DataSource,
  ) {}

  /** Gives the job's id. `work` must not reject. */
  async start(job: Job, work: Work): Promise<string> {
    if (this.running.size > MOST_WAITING) {
      throw new ServiceUnavailableException(t('Several imports are running. Try again in a few minutes.'));
    }
    const id = randomToken(16);
    await this.shared?.create(digestOf(id), { values: valuesOf(job), expiresAt: Date.now() + SILENCE_MS });
    this.running.set(id, job);
    inBackground(this.runJob(id, job, work));
    return id;
  }

  async find(id: string): Promise<Job | undefined> {
    const own = this.running.get(id) ?? this.finished.get(id);
    if (own) return own;
    const stored = (await this.shared?.load(digestOf(id)))?.values.get(STORED_AS);
    return stored === undefined ? undefined : (JSON.parse(stored) as Job);
  }

  /** Stops them at their next row, which rolls them back. */
  async onModuleDestroy(): Promise<void> {
    this.isClosing = true;
    (await this.turns.acquire())();
  }

  private async runJob(id: string, job: Job, work: Work): Promise<void> {
    const writes = new Mutex();
    // Progress that cannot be shared is no reason to fail the import.
    const publish = (lifetime: number): Promise<void> =>
      writes
        .run(async () => this.shared?.update(digestOf(id), valuesOf(job), Date.now() + lifetime))
        .catch(() => undefined);
    // Set outside the import's transaction, so that its writes are seen at once.
    const heartbeat = setInterval(
      () => writes.isIdle && inBackground(publish(SILENCE_MS)),
      HEARTBEAT_MS,
    ).unref();
    await this.turns.run(async () => {
      job.report = await work((progress) => {
        if (this.isClosing)
          throw new ServiceUnavailableException(t('The app was stopped during the import. Try again.'));
        job.progress = progress;
      });
      clearInterval(heartbeat);
      this.finished.set(id, job);
      this.running.delete(id);
      await publish(KEPT_MS);
    });
  }

  private get shared(): SessionStore | undefined {
    return databaseOf(this.dataSource).capabilities.locksRows ? this.sessions.store : undefined;
  }
}

function valuesOf(job: Job): Map<string, string> {
  return new Map([[STORED_AS, JSON.stringify(job)]]);
}
