import { mkdirSync, rmSync } from 'node:fs';
import { formatLike } from '../../generators/plan/format.js';
import { mergeFile } from '../../generators/merge/merge-file.js';
import { BareApp, purlinIn } from './in-process.js';
import { PRODUCT, shopModels } from './shop-models.js';

const CONTROLLER = 'areas/shop/controllers/products.controller.ts';
const ENTITY = 'areas/shop/entities/product.entity.ts';
const REPOSITORY = 'areas/shop/repositories/product.repository.ts';
const AREA = 'areas/shop/shop.area.ts';
const [INDEX, FORM, DETAILS] = ['index', '_form', 'details'].map(
  (name) => `areas/shop/views/products/${name}.njk`,
);
const NEW_ACTION = "  @Get('report')\n  report() {\n    return view();\n  }\n\n";

let scaffolded: BareApp;
beforeAll(async () => {
  scaffolded = await BareApp.make(shopModels);
  await scaffolded.does('scaffold Product Category');
});
afterAll(() => BareApp.removeAll());

const addColour = (app: BareApp) => app.edit(PRODUCT, '  active!', '  colour?: string;\n  active!');
const migrationsOf = (app: BareApp) =>
  Object.keys(app.snapshot()).filter((path) => path.startsWith('migrations/'));

describe('scaffolding again', () => {
  it('changes nothing when the model is the same, however the files were edited', async () => {
    const app = scaffolded.copy();
    app.edit(INDEX, '<h1>{{ title }}</h1>', '<h1>Our range</h1>');
    app.edit(AREA, /\{ label: 'Products'.*\n/, '');
    const before = app.snapshot();

    expect(await app.does('scaffold --all')).toBe('Nothing to change.\n');
    expect(app.snapshot()).toEqual(before);
  });

  it('keeps an edited view and an edited action, and adds the new property', async () => {
    const app = scaffolded.copy();
    app.edit(FORM, '"active")', '"active", class="wide")');
    app.edit(CONTROLLER, 'Product created.', 'Added to the range.');
    addColour(app);

    expect(await app.does('scaffold Product')).toContain(`merge  ${FORM}`);
    expect(app.read(FORM)).toContain(
      '{{ field(model, "colour") }}\n  {{ field(model, "active", class="wide") }}',
    );
    expect(app.read(CONTROLLER)).toMatch(/'colour',[^]*Added to the range/);
    expect(app.read(migrationsOf(app)[1])).toContain("addColumn('products', 'colour'");
    expect(await app.does('scaffold Product')).toBe('Nothing to change.\n');
  });

  it('stores the order of a new list of rows, and of an existing one only once it asks', async () => {
    const app = scaffolded.copy();
    const [KIT, KIT_ENTITY] = ['areas/shop/models/kit.ts', 'areas/shop/entities/kit.entity.ts'];
    app.write({
      [KIT]: `import { Owned } from 'purlin';
export class Kit { id!: number; @Owned() parts!: Part[]; @Owned({ ordered: false }) tools!: Tool[]; }
export class Part { id!: number; position!: string; }
export class Tool { id!: number; name!: string; }`,
    });

    await app.does('scaffold Kit');
    expect(app.read(KIT_ENTITY)).toContain("relation.owned(() => Part, 'kit', { position: 'position_2' })");
    expect(app.read(migrationsOf(app)[1]).match(/position\w*: .*/g)).toEqual([
      "position: { type: 'text' },",
      "position_2: { type: 'integer', nullable: true },",
    ]);
    app.edit(KIT, '{ ordered: false }', '');
    expect(await app.does('scaffold Kit')).toBe('Nothing to change.\n');
    app.edit(KIT, '@Owned() tools', '@Owned({ ordered: true }) tools');
    await app.does('scaffold Kit');

    expect(app.read(KIT_ENTITY)).toContain("relation.owned(() => Tool, 'kit', { position: 'position' })");
    expect(app.read(migrationsOf(app)[2])).toContain("addColumn('tools', 'position'");
  });

  it('keeps a new tree from leading in a circle, until that is taken out of its entity', async () => {
    const app = scaffolded.copy();
    app.edit(PRODUCT, '  active!', '  parentKit?: Product;\n  substitute?: Product;\n  active!');

    await app.does('scaffold Product');
    expect(app.read(ENTITY).match(/column: '\w+'[^}]*noCycles: true/g)).toEqual([
      expect.stringContaining('parent_kit_id'),
    ]);
    expect(await app.does('scaffold Product')).toBe('Nothing to change.\n');

    app.edit(ENTITY, /,\s*noCycles: true/, '');
    addColour(app);
    await app.does('scaffold Product');
    expect(app.read(ENTITY)).not.toContain('noCycles');
  });

  it('gives a new member of an optional embedded value to the rows that have the value', async () => {
    const app = scaffolded.copy();
    app.edit(
      PRODUCT,
      'export class Product {',
      'export class Size { width!: number; }\nexport class Product {',
    );
    app.edit(PRODUCT, '  active!', '  size?: Size;\n  active!');
    await app.does('generate entity Product');
    app.edit(PRODUCT, 'width!: number;', "width!: number; unit: string = 'cm';");
    await app.does('generate entity Product');

    expect(app.read(migrationsOf(app)[1])).not.toContain('fill');
    expect(app.read(migrationsOf(app)[2])).toMatch(
      /\{ fill: 'cm' \}[^]*SET "size_unit" = NULL WHERE "size_width" IS NULL/,
    );
  });

  it('leaves a deleted file deleted, until it is forced', async () => {
    const app = scaffolded.copy();
    rmSync(app.path(DETAILS));
    addColour(app);

    expect(await app.does('scaffold Product')).toContain(`skip  ${DETAILS} (you deleted it)`);
    expect(app.has(DETAILS)).toBe(false);
    await app.does('scaffold Product --force');
    expect(app.read(DETAILS)).toContain('"colour"');
  });

  it('merges a checkout with CRLF, and keeps its line endings', async () => {
    const app = scaffolded.copy();
    app.edit(FORM, '"name")', '"name", autofocus=true)');
    app.edit(CONTROLLER, "  @Get('new')", `${NEW_ACTION}  @Get('new')`);
    const crlf = Object.entries(app.snapshot()).map(([path, text]) => [path, text.replaceAll('\n', '\r\n')]);
    app.write(Object.fromEntries(crlf));
    expect(await app.does('scaffold Product')).toBe('Nothing to change.\n');

    addColour(app);
    await app.does('scaffold Product');
    for (const path of [FORM, CONTROLLER, ENTITY]) {
      expect(app.read(path)).toContain('colour');
      expect(app.read(path)).not.toMatch(/(?<!\r)\n|\r\r/);
    }
    expect(app.read(FORM)).toContain('autofocus=true');
    expect(app.read(CONTROLLER)).toContain('report()');
  });

  it('marks a true clash, lists it, fails, and goes on once it is settled', async () => {
    const app = scaffolded.copy();
    app.edit(ENTITY, 'length: 80', 'length: 90');
    app.edit(PRODUCT, 'MaxLength(80)', 'MaxLength(100)');

    const { status, output } = await purlinIn(app.root, 'scaffold Product');
    expect(status).toBe(1);
    expect(output).toContain(`clash in:\n  ${ENTITY}`);
    expect(app.read(ENTITY)).toMatch(/^<{7} yours\n.*length: 90.*\n={7}\n.*length: 100.*\n>{7} generated$/m);
    expect(await app.refuses('scaffold Product')).toContain(`${ENTITY} still has a clash`);

    app.edit(ENTITY, /<{7}[^]*={7}\n(.*\n)>{7}.*\n/, '$1');
    expect(await app.does('scaffold Product')).toBe('Nothing to change.\n');
  });

  it('shows the diff on a dry run, and writes nothing', async () => {
    const app = scaffolded.copy();
    addColour(app);
    const before = app.snapshot();

    const output = await app.does('scaffold Product --dry-run');
    expect(output).toContain(`+++ b/${FORM}`);
    expect(output).toContain('+  {{ field(model, "colour") }}');
    expect(output).toMatch(/create {2}migrations\//);
    expect(app.snapshot()).toEqual(before);
  });

  it('keeps a copy of what --force replaces', async () => {
    const app = scaffolded.copy();
    app.write({ [INDEX]: 'Mine' });

    const [, folder] = /kept in (\S+\/)/.exec(await app.does('scaffold Product --force'))!;
    expect(app.read(INDEX)).toBe(scaffolded.read(INDEX));
    expect(app.read(folder + INDEX)).toBe('Mine');
  });

  it('does not overwrite a file that it did not write', async () => {
    const app = await BareApp.make({ ...shopModels, [INDEX]: 'Mine' });
    expect(await app.refuses('scaffold Product')).toContain(
      `${INDEX} exists, and Purlin has no record of it`,
    );
  });

  it('remembers the options of the first run, until others are given', async () => {
    const app = await BareApp.make(shopModels);
    await app.does('scaffold Product --area admin --roles Editor,Admin --no-repository');
    addColour(app);
    await app.does('scaffold Product');

    const path = 'areas/admin/controllers/products.controller.ts';
    expect(app.read(path)).toMatch(
      /'colour'[^]*@Authorize\(\{ roles: \['Editor', 'Admin'\] \}\)[^]*@InjectRepository/,
    );
    expect([app.has(CONTROLLER), app.has(REPOSITORY)]).toEqual([false, false]);
    await app.does('scaffold Product --public');
    expect(app.read(path)).not.toContain('Authorize');
  });

  it('asks for a signed-in user once the app has accounts', async () => {
    const app = await BareApp.make(shopModels);
    await app.does('generate auth');
    await app.does('scaffold Product');
    await app.does('scaffold Category --public');

    expect(app.read(CONTROLLER)).toContain('@Authorize()\n@Controller');
    expect(app.read('areas/shop/controllers/categories.controller.ts')).not.toContain('Authorize');
  });

  it('writes nothing until it is told what became of a column', async () => {
    const app = scaffolded.copy();
    app.edit(PRODUCT, 'contact?', 'email?');

    expect(await app.refuses('scaffold Product')).toContain('--rename products.contact=email');
    await app.does('scaffold Product --rename products.contact=email');
    expect(app.read(migrationsOf(app)[1])).toContain("renameColumn('products', 'contact', 'email')");
    expect(app.read(FORM)).toContain('"email"');
  });

  it('carries a changed template into edited files', async () => {
    const app = scaffolded.copy();
    app.edit(INDEX, 'column("price")', 'column("price", label="Net")');
    await app.does('eject views/index');
    app.edit('generators/templates/scaffold/views/index.njk.tpl', '<h1>', '<h1 class="list">');
    await app.does('scaffold --all');

    expect(app.read(INDEX)).toMatch(/<h1 class="list">[^]*label="Net"/);
    expect(app.read('areas/shop/views/categories/index.njk')).toContain('<h1 class="list">');
    expect(await app.does('eject views/index')).toContain('yours differs');
  });

  it('says when an ejected template leaves out the actions that a rule needs', async () => {
    const app = scaffolded.copy();
    await app.does('eject controller/repository');
    app.edit(PRODUCT, 'export class', "import { Archivable } from 'purlin';\n\n@Archivable()\nexport class");
    expect(await app.does('scaffold Product --dry-run')).not.toContain('has nothing for');
    app.edit(
      'generators/templates/controller/repository.ts.tpl',
      '<% include "controller/_steps.ts" %>\n',
      '',
    );

    expect(await app.does('scaffold Product')).toContain(`${CONTROLLER} has nothing for restore`);
  });

  it('exports a new readonly property, which stays out of what a request may set', async () => {
    const app = scaffolded.copy();
    app.edit(PRODUCT, '  active!', '  readonly batch?: string;\n  active!');
    await app.does('scaffold Product');

    expect(app.read(CONTROLLER).match(/.*'batch'.*/g)).toEqual(["const readOnly = ['batch'] as const;"]);
    expect(app.read(CONTROLLER)).toContain('listExport(Product, query, { fields, readOnly })');
  });

  it.each([
    ['controller/repository', /<%= "listExport".*?%>/, 'csvExport'],
    ['controller/_csv', /^[^]*<% else %>\n([^]*)<% endif %>\n/, '$1'],
  ])('keeps to the CSV export where the ejected %s knows no other', async (template, newer, older) => {
    const app = scaffolded.copy();
    await app.does(`eject ${template}`);
    app.edit(`generators/templates/${template}.ts.tpl`, newer, older);
    await app.does('scaffold Product');

    expect(app.read(CONTROLLER).match(/\w+Export\b/g)).toEqual(['csvExport', 'csvExport']);
    expect(app.read(INDEX)).not.toContain('exportSelected');
    expect(app.read('test/shop/products.controller.spec.ts')).not.toContain('xlsx');
  });

  it('refuses records of another format, or damaged ones', async () => {
    const [app, record] = [scaffolded.copy(), '.purlin/records/shop/Product.json'];
    app.edit(record, '"version": 1', '"version": 2');
    expect(await app.refuses('scaffold Product')).toContain(`${record} has format 2`);
    app.write({ [record]: '<<<<<<< HEAD' });
    expect(await app.refuses('scaffold Product')).toContain(`${record} is damaged`);
  });
});

describe('the layout of the pages', () => {
  const MODELS = `import { Computed, DateOnly, decimal, Decimal, History, Multiline, Numbered, Owned, Stamp, sum } from 'purlin';
    export abstract class Audited { id!: number; createdAt!: Date; createdBy!: string; @Stamp('updated') touched!: Date; }
    export class Line { id!: number; units!: number; @Decimal(9, 2) @Computed((line: Line) => decimal(line.units).times(2)) amount!: string; }
    export class Client { id!: number; name!: string; }
    @History()
    export class Bill extends Audited {
      @Multiline() notes?: string; terms!: string; route!: string; carrier!: string; client!: Client;
      @Decimal(9, 2) @Computed((bill: Bill) => sum(bill.lines, 'amount')) goods!: string;
      @Decimal(9, 2) @Computed((bill: Bill) => decimal(bill.goods).plus(5)) payable!: string;
      @DateOnly() issued!: string; status!: 'draft' | 'paid'; @Numbered('B-{0000}') reference?: string;
      @Owned() lines!: Line[];
    }`;
  const [LIST, EDITOR, PAGE] = ['index', '_form', 'details'].map(
    (name) => `areas/shop/views/bills/${name}.njk`,
  );
  const namesIn = (view: string) =>
    [...view.matchAll(/\{\{ (?:column|field|cell|detail|display|related)\((?:model, )?"(\w+)"/g)]
      .map(([, name]) => name)
      .join(' ');
  const shownIn = (list: string) => list.replace(/.*hidden=true.*\n/g, '');
  let billing: BareApp;
  beforeAll(async () => {
    billing = await BareApp.make({ 'areas/shop/models/bill.ts': MODELS });
    await billing.does('scaffold Bill');
  });

  it('leads with what people look for, and tucks the audit fields away', () => {
    expect(namesIn(shownIn(billing.read(LIST)))).toBe('reference terms client issued status payable');
    expect(namesIn(billing.read(EDITOR))).toBe(
      'notes terms route carrier client issued status units amount goods payable createdAt createdBy',
    );
    expect(billing.read(PAGE).split('{% call panel("History", collapsed=true) %}').map(namesIn)).toEqual([
      'status terms route carrier client issued status reference lines goods payable notes',
      'createdAt createdBy touched',
    ]);
  });

  it("replaces an older one, but moves no field out of a user's condition", async () => {
    const app = billing.copy();
    const record = '.purlin/records/shop/Bill.json';
    const older = JSON.parse(app.read(record));
    const columns = { shown: ['createdAt', 'createdBy'], leftOut: ['reference', 'payable'] };
    const names =
      'createdAt createdBy touched notes terms route carrier client goods payable issued status reference';
    const details = names.split(' ').map((name) => `  {{ detail(model, "${name}") }}\n`);
    const head = app
      .read(PAGE)
      .split('{% call columns')[0]
      .replace(/.*display\(.*\n/, '');
    const page = `${head}<dl class="details">\n${details.join('')}</dl>\n{{ related(model, "lines") }}\n{{ history(model) }}\n`;
    const guarded = `{% if user %}\n${details.slice(7, 12).join('')}{% endif %}\n`;
    app.write({
      [record]: JSON.stringify({ ...older, options: { ...older.options, arranged: undefined, columns } }),
      [`.purlin/base/${PAGE}.txt`]: page,
      [PAGE]: page.replace(details.slice(7, 12).join(''), guarded),
    });

    await app.does('scaffold Bill');

    expect(app.read(LIST)).toBe(shownIn(billing.read(LIST)));
    expect(app.read(PAGE)).toContain(guarded);
    expect(namesIn(app.read(PAGE))).toBe(`${names} lines`);
    expect(app.read(PAGE)).toContain('{% call columns(3) %}');
    expect(app.read(PAGE)).not.toContain('collapsed');
    expect(await app.does('scaffold Bill')).toBe('Nothing to change.\n');
  });

  it("wraps a user's own block, and does not cross it", () => {
    const [a, b] = ['a', 'b'].map((name) => `{{ field(model, "${name}") }}\n`);
    const mine = `{% if x %}\n${a}${b}{% endif %}\n`;
    const wrapped = (inside: string) => `{% call columns() %}\n${inside}{% endcall %}\n`;
    expect(mergeFile(FORM, { mine, base: a + b, next: wrapped(a + b) }).text).toBe(wrapped(mine));
  });
});

describe('a run that does not finish', () => {
  it('is undone when a file cannot be written', async () => {
    const app = scaffolded.copy();
    addColour(app);
    mkdirSync(app.path(`${FORM}.purlin-new`));

    expect(await app.refuses('scaffold Product')).toContain('Nothing was changed.');
  });

  // The real command, which signals itself when it comes to the form.
  const stopping = (signal: string) => {
    const app = scaffolded.copy();
    addColour(app);
    app.write({
      'stop.cjs': `const fs = require('node:fs'), { renameSync } = fs;
        let sent = false;
        fs.renameSync = (from, to) => {
          if (!sent && to.endsWith('_form.njk')) sent = process.kill(process.pid, '${signal}');
          renameSync(from, to);
        };
        require('node:module').syncBuiltinESMExports();`,
    });
    const before = app.snapshot();
    return {
      app,
      before,
      ...app.purlin('scaffold Product', { env: { NODE_OPTIONS: '--require ./stop.cjs' } }),
    };
  };

  it('is undone at once on Ctrl+C', () => {
    const { app, before, status, output } = stopping('SIGINT');
    expect([status, output]).toEqual([1, 'Stopped by SIGINT.\nNothing was changed.\n']);
    expect(app.snapshot()).toEqual(before);
  });

  it('is undone by the next command when it was killed', async () => {
    const { app, before } = stopping('SIGKILL');
    expect(app.read(ENTITY)).toContain('colour');

    expect(await app.does('scaffold Product --dry-run')).toContain('The last run was cut off');
    expect(app.snapshot()).toEqual(before);
  });
});

type Edit = [name: string, path: string, old: string | RegExp, text: string];

const edits: Edit[] = [
  ['a new action', CONTROLLER, "  @Get('new')", `${NEW_ACTION}  @Get('new')`],
  ['a new last action', CONTROLLER, /\}\n$/, `\n${NEW_ACTION.trimEnd()}\n}\n`],
  ['a new import', CONTROLLER, '  view,\n', '  view,\n  json,\n'],
  ['a changed notice', CONTROLLER, 'Product saved.', 'Done.'],
  ['a field that is not allowed', CONTROLLER, "  'stock',\n", ''],
  ['a comment on a field', CONTROLLER, "  'stock',\n", "  'stock', // counted weekly\n"],
  ['a query in the repository', REPOSITORY, /\}\n$/, '\n  cheapest() {\n    return 1;\n  }\n}\n'],
  [
    'an option on a column',
    ENTITY,
    'stock: column.integer()',
    "stock: column.integer({ comment: 'Pieces' })",
  ],
  ['a changed heading', INDEX, '<h1>{{ title }}</h1>', '<h1>Our range</h1>'],
  ['reordered columns', INDEX, /(.*column\("name"\).*\n)([^]*column\("category"\).*\n)/, '$2$1'],
  ['two swapped columns', INDEX, /(.*column\("stock"\).*\n)(.*\n)/, '$2$1'],
  ['a removed column', INDEX, /.*column\("stock"\).*\n/, ''],
  [
    'a column of their own',
    INDEX,
    /.*column\("stock"\).*\n/,
    '$&  {% call(row) column("Boxes") %}{{ row.stock / 12 }}{% endcall %}\n',
  ],
  ['a restyled field', FORM, '"stock")', '"stock", class="narrow")'],
  ['a restyled last field', FORM, '"category")', '"category", class="wide")'],
  ['fields in a fieldset', FORM, /(.*"stock".*\n)(.*\n)(.*\n)/, '<fieldset>\n  $1  $2  $3</fieldset>\n'],
  ['two fields side by side', FORM, /(.*"price".*)\n(.*"stock".*)\n/, '<div class="row">$1 $2</div>\n'],
  [
    'a field in its own markup',
    FORM,
    /.*"stock".*\n/,
    '<p>\n  {{ label(model, "stock") }}\n  {{ editor(model, "stock") }}\n</p>\n',
  ],
  ['a moved field', FORM, /(.*"name".*\n)([^]*\n)(.*"category".*\n)/, '$3$1$2'],
  ['a note in the details', DETAILS, /.*"stock".*\n/, '$&  <p>Counted weekly.</p>\n'],
];

const changes: [name: string, old: string | RegExp, text: string, flags?: string][] = [
  ['a new first property', '  @MaxLength(80)', '  code?: string;\n  @MaxLength(80)'],
  ['a new property in the middle', '  active!', '  colour?: string;\n  active!'],
  ['a new last property', /\}\n$/, '  successor?: Product;\n}\n'],
  ['a removed property', /.*active!.*\n/, '', '--allow-data-loss'],
  ['most properties removed', / {2}active![^]*description.*\n/, '', '--allow-data-loss'],
  ['a renamed property', 'active!', 'listed!', '--rename products.active=listed'],
  ['a changed type', '@Decimal(10, 2) price!', '@Decimal(12, 2) price?'],
  ['reordered properties', /(.*price!.*\n)([^]*status!.*\n)/, '$2$1'],
  ['other roles', 'id!:', 'id!: ', '--roles Editor'],
];

describe.each(changes)('ordinary edits, with %s', (_name, old, text, flags = '') => {
  let changed: BareApp;
  beforeAll(async () => {
    changed = scaffolded.copy();
    changed.edit(PRODUCT, old, text);
    await changed.does(`scaffold Product ${flags}`.trim());
  });

  const wordsOf = (text: string) => text.match(/\w+/g) ?? [];
  const count = (words: string[], word: string) => words.filter((each) => each === word).length;

  it.each(edits)('%s', async (_edit, path, old, text) => {
    const [base, next] = [scaffolded.read(path), changed.read(path)];
    const mine = base.replace(old, text);
    expect(mine).not.toBe(base);

    const merged = mergeFile(path, { mine, base, next });
    expect(merged.text).not.toContain('<<<<<<<');
    expect(merged.isClean).toBe(true);
    // Both changes are there, and nothing else: each word is as common as the two make it.
    const result = wordsOf(await formatLike(scaffolded.root, path, mine, merged.text));
    const [own, was, fresh] = [mine, base, next].map(wordsOf);
    const words = [...new Set([...own, ...fresh, ...result])];
    const wrong = words.filter(
      (word) => count(result, word) !== count(own, word) + count(fresh, word) - count(was, word),
    );
    expect({ wrong, text: merged.text }).toEqual({ wrong: [], text: merged.text });
  });
});

describe('the order of merged lines', () => {
  const form = (...names: string[]) => names.map((name) => `{{ field(model, "${name}") }}\n`).join('');
  const merge = (mine: string, next: string) => mergeFile(FORM, { mine, base: form('a', 'b', 'c'), next });

  it("is the user's, with a new field beside its neighbour", () => {
    expect(merge(form('c', 'a', 'b'), form('a', 'x', 'b', 'c')).text).toBe(form('c', 'a', 'x', 'b'));
  });

  it("is the model's where the user left it alone", () => {
    expect(merge(`<hr>\n${form('a', 'b', 'c')}`, form('b', 'a', 'c')).text).toBe(
      `<hr>\n${form('b', 'a', 'c')}`,
    );
  });

  it('has a field once that both added', () => {
    expect(merge(form('x', 'a', 'b', 'c'), form('a', 'b', 'c', 'x')).text).toBe(form('x', 'a', 'b', 'c'));
  });

  it('clashes where a restyled field has gone from the model', () => {
    const mine = form('a', 'b', 'c').replace('"b"', '"b", rows=3');
    expect(merge(mine, form('a', 'c'))).toEqual({
      isClean: false,
      text: expect.stringMatching(/yours\n.*rows=3.*\n=======\n>>>/),
    });
  });
});

it('keeps whole the methods that both sides add at the end of a class', () => {
  const method = (name: string) =>
    [`  ${name}() {`, '    if (a) {', '      b();', '    }', '', `    return '${name} (';`, '  }'].join('\n');
  const controller = (...names: string[]) => `class A {\n${names.map(method).join('\n\n')}\n}\n`;
  for (const own of [['mine'], ['mine', 'mineToo']]) {
    for (const added of [['ship'], ['confirm', 'ship', 'cancel']]) {
      const versions = {
        base: controller('index'),
        mine: controller('index', ...own),
        next: controller('index', ...added),
      };
      expect(mergeFile('a.ts', versions)).toEqual({
        text: controller('index', ...own, ...added),
        isClean: true,
      });
    }
  }
});
