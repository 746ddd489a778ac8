import { setTimeout } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { DataSource } from 'typeorm';
import { Files } from '../files/files.js';
import { StorageHealth } from '../files/storage-health.js';
import { Redis } from '../instances/redis.js';
import { Services } from '../support/services.js';
import { Maintenance } from './maintenance.js';

export const HEALTH_PATH = '/health';

const ANSWER_MS = 3000;

interface Watched {
  name: string;
  isWell(): Promise<boolean>;
  checking?: Promise<boolean>;
}

/** What a supervisor and a load balancer ask. Anyone may, so the answers name what is down but never why. */
@Injectable()
export class Health {
  private checking?: Promise<string[]>;
  private readonly watched: Watched[] = [];
  private files?: StorageHealth;

  constructor(
    private readonly services: Services,
    private readonly maintenance: Maintenance,
  ) {}

  /** Adds to what can make the app `degraded`. */
  watch(name: string, isWell: () => Promise<boolean>): void {
    this.watched.push({ name, isWell });
  }

  answerLive(response: Response): void {
    answer(response, []);
  }

  async answerReady(response: Response): Promise<void> {
    // One check at a time, so that a flood of probes cannot fill the pool.
    this.checking ??= this.findFailures().finally(() => (this.checking = undefined));
    answer(response, ...(await Promise.all([this.checking, this.findDegraded()])));
  }

  /** What most pages do without. Taking every instance out of the balancer for it would make things worse. */
  private async findDegraded(): Promise<string[]> {
    this.files ??= new StorageHealth(this.services.get(Files).storage);
    const parts = this.watched;
    const filesAreWell = this.files.check();
    // A probe that fails or hangs is the database's failure, which is named anyway.
    const verdicts = await Promise.all(
      parts.map((part) => {
        part.checking ??= part
          .isWell()
          .catch(() => true)
          .finally(() => (part.checking = undefined));
        return Promise.race([part.checking, setTimeout(ANSWER_MS, true, { ref: false })]);
      }),
    );
    const names = parts.filter((_part, index) => !verdicts[index]).map(({ name }) => name);
    return (await filesAreWell) ? names : ['files', ...names];
  }

  private async findFailures(): Promise<string[]> {
    if (this.maintenance.isOn) return ['maintenance'];
    const redis = this.services.get(Redis);
    const probes = {
      database: this.services.get(DataSource).query('SELECT 1'),
      ...(redis.isConfigured && { redis: redis.checkWrites() }),
    };
    const failures = Object.entries(probes).map(([name, probe]) =>
      Promise.race([
        probe.then(
          () => [],
          () => [name],
        ),
        setTimeout(ANSWER_MS, [name], { ref: false }),
      ]),
    );
    return (await Promise.all(failures)).flat();
  }
}

function answer(response: Response, failing: string[], degraded: string[] = []): void {
  response.set('Cache-Control', 'no-store');
  if (failing.length > 0)
    response.status(503).json({ status: 'unavailable', failing: [...failing, ...degraded] });
  else response.json(degraded.length > 0 ? { status: 'degraded', failing: degraded } : { status: 'ok' });
}
