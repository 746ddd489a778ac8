import { rmSync } from 'node:fs';
import { GeneratedApp, succeeded, type RunningApp } from '../support/generated-app.js';
import { PRODUCT, shopModels } from './shop-models.js';

const LONG = 5 * 60_000;
const HOME = 'areas/home/controllers/home.controller.ts';

let app: GeneratedApp;
let running: RunningApp | undefined;
beforeAll(() => {
  app = GeneratedApp.create(shopModels);
  succeeded(app.purlin('scaffold --all'));
}, LONG);
afterEach(() => running?.stop());
afterAll(() => app.remove());

it(
  'passes the tests that are generated for a controller without a model',
  () => {
    succeeded(app.purlin('generate controller Tickets --template actions --roles Agent'));
    succeeded(app.purlin('generate test Tickets'));

    expect(succeeded(app.script('test', 'tickets'))).toContain('6 todo, 2 passed');
  },
  LONG,
);

const page = async (path: string) => (await fetch(running!.url + path)).text();

it(
  'serves what nest build makes, in production',
  async () => {
    rmSync(app.path('dist'), { recursive: true, force: true });
    succeeded(app.run('npx', ['--no', 'nest', 'build']));
    succeeded(app.purlin('migrate'));
    running = await app.start('npm', ['run', 'start:prod']);

    expect(await page('/shop/products/new')).toContain('In stock');
  },
  LONG,
);

it(
  'npm run dev follows views, code, models and settings, and outlives a mistake',
  async () => {
    running = await app.start('npm', ['run', 'dev']);
    app.edit('areas/home/views/home/index.njk', '</h1>', '</h1>Answer: {{ model }}');
    expect(await page('/')).toContain('Answer:');

    app.write({ 'areas/home/views/home/spare.njk': '{# @model Product #}{{ model.nmae }}' });
    await running.waitFor(/spare\.njk:1:30: Product has no property "nmae"/);

    app.edit(HOME, 'view()', 'view(unknownName)');
    await running.waitFor(/home\.controller\.ts.*unknownName[^]*does not compile/);
    expect(await page('/')).toContain('Answer:');

    app.edit(HOME, 'unknownName', '42');
    await running.waitFor(/Listening/);
    expect(await page('/')).toContain('Answer: 42');

    app.edit(PRODUCT, '  active!', '  colour?: string;\n  active!');
    succeeded(app.purlin('scaffold Product'));
    await running.waitFor(/Applied .*colour[^]*Listening/);

    app.edit('.env', /$/, 'BASE_PATH=/office\n');
    await running.waitFor(/Listening on \S+\/office/);
    expect(await page('/shop/products/new')).toContain('Colour');

    await running.stop();
    await expect(page('/')).rejects.toThrow();
  },
  LONG,
);
