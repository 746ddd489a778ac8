import { GeneratedApp, succeeded } from '../support/generated-app.js';

const REPORT = `
import { History, ImageUpload, Secret, Upload, type StoredFile } from 'purlin';

@History()
export class Report {
  id!: number;
  name!: string;
  @Secret() code?: string;
  @Upload({ types: ['application/pdf'] }) paper!: StoredFile;
  @ImageUpload() photo: StoredFile | null = null;
  stamp!: Buffer;
  thumb?: Uint8Array;
}`;

describe('Scaffolding files and history', () => {
  let app: GeneratedApp;
  beforeAll(() => void (app = GeneratedApp.create({ 'areas/desk/models/report.ts': REPORT })));
  afterAll(() => app.remove());

  it('gives an app that compiles and passes its own tests', () => {
    succeeded(app.purlin('generate model Badge report:Report picture:image:optional --area desk'));
    succeeded(app.purlin('scaffold Report Badge'));

    expect(app.read('areas/desk/entities/report.entity.ts')).toContain(
      'photo: column.file({ nullable: true })',
    );
    expect(app.read('areas/desk/views/reports/details.njk')).toContain('{{ history(model) }}');
    expect(app.read('areas/desk/views/badges/details.njk')).not.toContain('history');
    expect(app.read('areas/desk/views/reports/index.njk')).not.toContain('stamp');
    succeeded(app.script('typecheck'));
    expect(succeeded(app.script('test', '--runInBand', 'test/desk'))).toMatch(/Test Suites: 2 passed/);
  }, 600_000);

  it('says what to change in a property that cannot hold a file', () => {
    app.write({
      'areas/desk/models/odd.ts': `import { Upload, type StoredFile } from 'purlin';
        export class Odd { id!: number; @Upload() path!: string; scans!: StoredFile[]; }`,
    });
    const { status, output } = app.purlin('scaffold Odd');

    expect(status).not.toBe(0);
    expect(output).toContain('Odd.path has @Upload, which is for a file. Change its type to StoredFile.');
    expect(output).toContain('Odd.scans is a list of files.');
  });
});
