// Plain JavaScript, so that a test and the processes that it starts can both load it.
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { Module } from '@nestjs/common';
import { Job, PurlinModule } from 'purlin';

/** In a file, which no outage of a server can touch. */
const note = (what) =>
  appendFileSync('runs.log', `${JSON.stringify({ ...what, pid: process.pid, at: Date.now() })}\n`);

export class Count {
  async run({ number, ms = 0 }) {
    await delay(ms);
    note({ number });
  }
}

/** Its first run never ends. */
export class Hang {
  async run({ name }, { signal }) {
    note({ hang: name });
    if (existsSync(name)) return;
    writeFileSync(name, '');
    await new Promise(() => signal.addEventListener('abort', () => note({ aborted: name })));
  }
}

export class Tick {
  run() {
    note({ tick: true });
  }
}

Job({ attempts: 1 })(Count);
Job({ attempts: 1 })(Hang);
Job({ cron: '*/3 * * * * *' })(Tick);

export const providers = [Count, Hang, Tick];

export function appModule() {
  class AppModule {}
  Module({ imports: [PurlinModule.forRoot()], providers })(AppModule);
  return AppModule;
}
