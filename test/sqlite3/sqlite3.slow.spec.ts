import Database from 'better-sqlite3';
import { GeneratedApp, succeeded } from '../support/generated-app.js';
import { driverSpec, migrationWithSql, models } from './app-files.js';
import { useOwnTypeOrm } from './packages.js';

const LONG = 15 * 60_000;

describe('An app made with --driver sqlite3', () => {
  let app: GeneratedApp;
  let migrated: string;

  const rowsIn = (path: string, sql: string) => {
    const database = new Database(app.path(path), { fileMustExist: true });
    try {
      return database.prepare(sql).all();
    } finally {
      database.close();
    }
  };

  beforeAll(() => {
    app = GeneratedApp.create(models, ['--driver', 'sqlite3']);
    useOwnTypeOrm(app);
    succeeded(app.purlin('scaffold --all'));
    app.write({ 'migrations/99990101000000-notes.ts': migrationWithSql, 'test/driver.spec.ts': driverSpec });
    migrated = succeeded(app.purlin('migrate'));
  }, LONG);
  afterAll(() => app?.remove());

  it('lists TypeORM 0.3 and sqlite3, and may build the driver', () => {
    expect(JSON.parse(app.read('package.json'))).toMatchObject({
      dependencies: { typeorm: expect.stringMatching(/^\^0\.3\./), sqlite3: expect.any(String) },
      allowScripts: { sqlite3: true },
    });
    expect(app.read('package.json')).not.toContain('better-sqlite3');
  });

  it("lists the ioredis that TypeORM admits, so that npm does not take Purlin's for it", () => {
    const { peerDependencies } = JSON.parse(app.read('node_modules/typeorm/package.json'));
    expect(JSON.parse(app.read('package.json')).dependencies.ioredis).toBe(peerDependencies.ioredis);
  });

  it('migrates, and gives plain SQL its rows and its count', () => {
    expect(rowsIn('data/app.db', 'SELECT DISTINCT text FROM notes')).toEqual([{ text: 'after first' }]);
    expect(migrated).toContain('changes 2 rows with: update notes');
  });

  it('backs up', () => {
    succeeded(app.purlin('db backup data/copy.db'));
    expect(rowsIn('data/copy.db', 'SELECT * FROM notes')).toHaveLength(2);
  });

  it('passes its type check', () => void succeeded(app.script('typecheck')), LONG);

  it(
    'passes its own tests, and those of the driver',
    () => expect(succeeded(app.script('test', '--runInBand'))).toContain('Test Suites: 4 passed'),
    LONG,
  );
});
