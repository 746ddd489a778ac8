import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestServer, TestSupport } from '../test-support.js';

export const testSupport: TestSupport = {
  openServer,
  skipDiskFlushes: (dataSource) => dataSource.query('PRAGMA synchronous = OFF'),
  referringTableSql: (name, table, columns) => [
    `CREATE TABLE ${name} (${columns}, FOREIGN KEY (${columns}) REFERENCES ${table} (${columns}))`,
  ],
};

async function openServer(): Promise<TestServer> {
  const folder = mkdtempSync(join(tmpdir(), 'purlin-test-'));
  return {
    urlOf: (name) => `sqlite:${join(folder, name)}`,
    async create(name, original) {
      if (original) copyFileSync(join(folder, original), join(folder, name));
    },
    async drop(name) {
      for (const suffix of ['', '-wal', '-shm']) rmSync(join(folder, name + suffix), { force: true });
    },
    close: async () => rmSync(folder, { recursive: true, force: true }),
  };
}
