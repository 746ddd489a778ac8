import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { isStale, markBuilt } from '../../../generators/app/build.js';
import Database from 'better-sqlite3';

let root: string;

function write(path: string, content: string) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), content);
}

function purlin(line: string, variables = {}) {
  const options = { cwd: root, env: { ...process.env, DATABASE_URL: 'sqlite:data/app.db', ...variables } };
  return new Promise<{ code: unknown; output: string }>((done) =>
    execFile(
      process.execPath,
      [resolve('bin/purlin.js'), ...line.split(' ')],
      options,
      (error, stdout, stderr) => done({ code: error?.code ?? 0, output: stdout + stderr }),
    ),
  );
}

function rows(sql: string) {
  const database = new Database(join(root, 'data/app.db'));
  try {
    return database.prepare(sql).raw().all();
  } finally {
    database.close();
  }
}

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'purlin-migrate-'));
  write('package.json', JSON.stringify({ type: 'module', dependencies: { purlin: '*' } }));
});
afterEach(() => rmSync(root, { recursive: true }));

const CREATE = `export async function up(schema) {
  await schema.createTable('products', { name: { type: 'text' }, note: { type: 'text' } });
  await schema.query("INSERT INTO products VALUES ('Lamp', 'bright')");
}`;

describe('purlin migrate', () => {
  it('does not trust a build that another process has not finished', () => {
    write('migrations/1-create.ts', CREATE);
    write('dist/src/app.module.js', '');
    markBuilt(root, new Date(Date.now() + 60_000));
    expect(isStale(root)).toBe(true);

    write('dist/migrations/1-create.js', CREATE);
    expect(isStale(root)).toBe(false);
  });

  it('runs a deployment that has neither sources nor a compiler', async () => {
    const production = { NODE_ENV: 'production', APP_SECRET: randomBytes(32).toString('hex') };
    write('dist/src/app.module.js', '');
    write('dist/migrations/1-create.js', CREATE);
    const together = await Promise.all([1, 2].map(() => purlin('migrate', production)));
    expect(together.map(({ code, output }) => `${code} ${output.split('\n')[0]}`).sort()).toEqual([
      '0 Applied 1-create',
      '0 The database is up to date.',
    ]);

    write(
      'dist/migrations/2-drop.js',
      `export const up = (schema) => schema.dropColumn('products', 'note');
       export const down = (schema) => schema.addColumn('products', 'note', { type: 'text', nullable: true });`,
    );
    expect((await purlin('migrate --rehearse')).output).toContain(
      'Would apply 2-drop\n  drops products.note with its 1 value',
    );
    expect(rows('SELECT * FROM products')).toEqual([['Lamp', 'bright']]);
    expect((await purlin('migrate up')).output).toMatch(
      /^Backed up the database to data.backups.app-\d+\.db\nApplied 2-drop/,
    );
    expect(await purlin('migrate down --rehearse')).toMatchObject({
      code: 1,
      output: expect.stringContaining('Unknown argument'),
    });
    expect((await purlin('migrate down')).output).toContain('Reverted 2-drop');
    expect(await purlin('migrate status')).toEqual({
      code: 0,
      output: 'applied  1-create\npending  2-drop\n',
    });
  });

  it('builds the app first, and exits with 1 when a migration fails', async () => {
    symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
    const compilerOptions = { module: 'nodenext', rootDir: '.', outDir: 'dist', noCheck: true, types: [] };
    write('tsconfig.json', JSON.stringify({ compilerOptions }));
    write('src/app.module.ts', 'export class AppModule {}');
    write('migrations/1-create.ts', CREATE);
    write(
      'migrations/2-cut.ts',
      "export const up = (schema) => schema.changeColumn('products', 'name', { type: 'text', length: 2 });",
    );

    const { code, output } = await purlin('migrate');
    expect(code).toBe(1);
    expect(output).toMatch(
      /Applied 1-create[^]*2-cut failed and changed nothing: products.name cannot become text\(2\): "Lamp"/,
    );
    expect(rows('SELECT name FROM products')).toEqual([['Lamp']]);
  });

  it('refuses a word that it does not know', async () => {
    expect(await purlin('migrate sideways')).toMatchObject({
      code: 1,
      output: expect.stringContaining('sideways'),
    });
  });
});
