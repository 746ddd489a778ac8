import { CATEGORY, shopModels } from '../generators/shop-models.js';
import { GeneratedApp, succeeded } from '../support/generated-app.js';
import { awkwardModels } from './awkward-models.js';

const MINUTES = 60_000;

/** Runs the tests of some controllers from one file, so that Nest is loaded once. */
function runTests(app: GeneratedApp, paths: string[], only = '.') {
  app.write({ 'test/all.spec.ts': paths.map((path) => `import './${path}.controller.spec.js';`).join('\n') });
  const args = ['test', '--silent', '--', 'test/all', '-t', only, '--json', '--outputFile=results.json'];
  const { output } = app.run('npm', args);
  const tests: { status: string; fullName: string; failureMessages: string[] }[] = JSON.parse(
    app.read('results.json'),
  ).testResults[0].assertionResults;
  if (tests.length === 0) throw new Error(output);
  const failed = tests.filter(({ status }) => status === 'failed');
  return {
    names: tests.filter(({ status }) => status === 'passed').map(({ fullName }) => fullName),
    failed: failed.map(({ fullName }) => fullName),
    reasons: failed.map(
      ({ fullName, failureMessages }) => `${fullName}: ${failureMessages}`.split('\n    at ')[0],
    ),
  };
}

describe('Generated tests', () => {
  const MUTATIONS = {
    Unchecked: [/ *if \(!form\.isValid\).*\n/g, ''],
    Unsaved: [/await (this\.\w+\.|)(add|update|remove)\w*\(.*\);/g, 'Object.assign({ id: 1 }, form.value);'],
    Unguarded: [/@Authorize\(.*\n/, ''],
  } as const;
  const mutants = Object.keys(MUTATIONS).flatMap((name) => [`${name}Tool`, `${name}Part`]);
  let app: GeneratedApp;
  let said: string;

  beforeAll(() => {
    app = GeneratedApp.create({
      ...shopModels,
      ...awkwardModels,
      'areas/odd/models/coupon.ts': `import { ValidateBy } from 'class-validator';
        const IsSeventh = () => ValidateBy({ name: 'seventh', validator: { validate: (text) => /^7x\\d+$/.test(text) } });
        export class Coupon { id!: number; @IsSeventh() code!: string; }`,
      ...Object.fromEntries(
        ['Tool', 'Part'].map((kind) => [
          `areas/lab/models/${kind.toLowerCase()}s.ts`,
          Object.keys(MUTATIONS)
            .map((name) => `export class ${name}${kind} { id!: number; name!: string; }`)
            .join('\n'),
        ]),
      ),
    });
    succeeded(
      app.purlin(`scaffold areas/lab/models/parts.ts ${CATEGORY} Branch --no-repository --roles Editor`),
    );
    said = succeeded(app.purlin('scaffold --all --roles Editor,Admin'));
  }, 3 * MINUTES);

  afterAll(() => app.remove());

  it(
    'compile, and pass with no edits',
    () => {
      const folders = ['products', 'categories', ...Object.keys(awkwardModels).map(folderOf)];

      const { names, reasons } = runTests(
        app,
        folders.map((folder) => `shop/${folder}`),
      );

      expect(reasons).toEqual([]);
      expect(names).toContain('ProductsController the form for a new one refuses a duplicate name');
      expect(names).toContain('CategoriesController access is open to the role Admin');
      succeeded(app.script('typecheck'));
    },
    5 * MINUTES,
  );

  it(
    'fail without the validation check, the save or @Authorize, and pass once a hard value is given',
    () => {
      const paths = mutants.map((name) => `${name.replace(/\B[A-Z]/, '-$&').toLowerCase()}s`);
      for (const [index, path] of paths.entries()) {
        const [old, text] = Object.values(MUTATIONS)[Math.floor(index / 2)];
        app.edit(`areas/lab/controllers/${path}.controller.ts`, old, text);
      }
      expect(said).toContain('A made-up Coupon.code may not meet @IsSeventh');
      app.edit('test/odd/coupons.controller.spec.ts', '(Coupon, {})', '(Coupon, { code: (n) => `7x${n}` })');

      const { names, failed } = runTests(
        app,
        [...paths.map((path) => `lab/${path}`), 'odd/coupons'],
        'Unchecked.*(invalid|overwrite)|Unsaved.*(creates|saves|deletes)|Unguarded.*access|Coupons.*creates',
      );

      expect(names).toContain('CouponsController the form for a new one creates a coupon');
      const failing = (mutation: string, tests: string[]) =>
        ['Tools', 'Parts'].flatMap((kind) => tests.map((test) => `${mutation}${kind}Controller ${test}`));
      expect(failed).toEqual(
        [
          ...failing('Unchecked', [
            'the form for a new one comes back with its errors when it is invalid',
            'the edit form comes back with its errors when it is invalid',
            'the edit form does not overwrite what someone else saved meanwhile',
          ]),
          ...failing('Unsaved', [
            'the form for a new one creates an unsaved one',
            'the edit form saves the changes',
            'the delete form deletes an unsaved one',
          ]),
          ...failing('Unguarded', [
            'access is closed to a user with no role',
            'access asks a visitor to sign in',
          ]),
        ].map((name) => name.replace(/(an un\w+) one/, `$1 ${name.includes('Tools') ? 'tool' : 'part'}`)),
      );
    },
    5 * MINUTES,
  );
});

function folderOf(path: string) {
  return path.replace(/.*\/|\.ts$/g, '').replace(/(ch)?$/, (end) => (end ? 'ches' : 's'));
}
