import Database from 'better-sqlite3';
import { BILLING_MODELS } from '../generators/billing-models.js';
import { purlinIn } from '../generators/in-process.js';
import { CATEGORY, shopModels } from '../generators/shop-models.js';
import { GeneratedApp, succeeded } from '../support/generated-app.js';
import { isThorough } from '../support/needs.js';
import { awkwardModels } from './awkward-models.js';
import { expenseModels } from './expense-models.js';
import { guardedModels, scopes } from './guarded-models.js';

const MINUTES = 60_000;

/** Runs the tests of some controllers from one file, so that Nest is loaded once. */
function runTests(app: GeneratedApp, paths: string[], only = '.') {
  const suites = paths.map((path) => (path.includes('.') ? path : `${path}.controller`));
  app.write({ 'test/all.spec.ts': suites.map((path) => `import './${path}.spec.js';`).join('\n') });
  const args = [
    'test',
    '--silent',
    '--',
    'test/all',
    '-i',
    '-t',
    only,
    '--json',
    '--outputFile=results.json',
  ];
  const { output } = withAreasOf(app, paths, () => app.run('npm', args));
  const tests: { status: string; fullName: string; failureMessages: string[] }[] = JSON.parse(
    app.read('results.json'),
  ).testResults[0].assertionResults;
  if (tests.length === 0) throw new Error(output);
  const failed = tests.filter(({ status }) => status === 'failed');
  return {
    names: tests.filter(({ status }) => status === 'passed').map(({ fullName }) => fullName),
    skipped: tests.filter(({ status }) => status === 'pending').map(({ fullName }) => fullName),
    failed: failed.map(({ fullName }) => fullName),
    reasons: failed.map(
      ({ fullName, failureMessages }) => `${fullName}: ${failureMessages}`.split('\n    at ')[0],
    ),
  };
}

/** Each test starts the app anew, which takes time for each route. Accounts belong to a company of the firm. */
function withAreasOf<T>(app: GeneratedApp, paths: string[], work: () => T): T {
  const areas = ['home', 'account', 'firm', ...paths.map((path) => path.split('/')[0])];
  const whole = app.read('src/app.module.ts');
  const keep = (line: string, area: string) => (areas.includes(area.toLowerCase()) ? line : '');
  app.write({ 'src/app.module.ts': whole.replace(/^ +(\w+)Area,\n/gm, keep) });
  try {
    return work();
  } finally {
    app.write({ 'src/app.module.ts': whole });
  }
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

  beforeAll(async () => {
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
    said = succeeded(app.purlin('scaffold --all --api --roles Editor,Admin'));
    succeeded(app.purlin('generate auth'));
    app.write(guardedModels);
    app.edit(
      'areas/account/models/user-account.ts',
      /^([^]*)}\s*$/,
      `import type { Company } from '../../firm/models/firm.js';\n$1 company?: Company; }`,
    );
    said += succeeded(app.purlin('scaffold areas/firm/models/firm.ts --api'));
    succeeded(app.purlin('generate entity UserAccount'));
    app.write(expenseModels);
    // The shop has a Product already.
    for (const [path, text] of Object.entries(BILLING_MODELS))
      app.write({ [path]: text.replace(/\bProduct\b/g, 'Ware') });
    succeeded(app.purlin('scaffold Invoice Contact Ware --api'));
    succeeded(app.purlin('scaffold Customer --api --no-repository'));
    succeeded(app.purlin('generate action Customer greet'));
    succeeded(
      app.purlin('generate action Invoice remind to:email note:text:optional contact:Contact how:post,mail'),
    );
    succeeded(app.purlin('generate job SendReminder --area billing'));
    succeeded(app.purlin(['generate', 'job', 'CloseMonth', '--area', 'billing', '--cron', '0 2 1 * *']));
    for (const report of [
      'Sales --model Invoice --by customer,issued:month --sum total --average total --area figures',
      'BestSellers --model InvoiceLine --by product --columns invoice.createdAt:year --sum amount --count',
      'Debts --model Customer --by name --max invoices.issued --count --top 5 --chart none',
    ])
      succeeded(await purlinIn(app.root, `generate report ${report}`));
    said += succeeded(app.purlin('scaffold Project Posting'));
    succeeded(app.purlin('scaffold Expense --no-repository'));
    for (const [name, scope] of Object.entries(scopes)) {
      const method = `protected override scope({ user }: import('purlin').CurrentRequest) { return ${scope}; }`;
      app.edit(`areas/firm/repositories/${name}.repository.ts`, /}\s*$/, `${method} }`);
    }
  }, 3 * MINUTES);

  afterAll(() => app.remove());

  it(
    'compile, and pass with no edits',
    () => {
      const folders = ['products', 'categories', ...Object.keys(awkwardModels).map(folderOf)];
      const guarded = ['companies', 'articles', 'claims', 'folders', 'sheets', 'tasks', 'memos', 'wages'];

      const { names, reasons } = runTests(
        app,
        [...folders.map((folder) => `shop/${folder}`), ...guarded.map((folder) => `firm/${folder}`)],
        '^(?!(Memos|Wages)Controller (?!access)|FoldersController the (edit|delete))',
      );

      expect(reasons).toEqual([]);
      expect(names).toContain('ProductsController the form for a new one refuses a duplicate name');
      expect(names).toContain('CategoriesController access is open to the role Admin');
      expect(names).toEqual(
        expect.arrayContaining([
          'ArticlesController access lets the role Clerk read, create, and update',
          'ArticlesController access lets the role Support read',
          'CompaniesController access is open to the role Admin',
          'CompaniesController access lets the role Clerk read and update',
          'ClaimsController the form for a new one creates a claim',
          'ClaimsController access hides the claims of another tenant',
        ]),
      );
      expect(said).toContain('A rule in the @Access of Claim may refuse a made-up record');
      succeeded(app.script('typecheck'));
    },
    5 * MINUTES,
  );

  it(
    'cover the business rules, and skip only what a function decides',
    () => {
      const billing = ['invoices', 'customers'].map((folder) => `billing/${folder}`);
      const staff = ['expenses', 'projects', 'postings'].map((folder) => `staff/${folder}`);

      const { names, skipped, reasons } = runTests(app, [
        ...billing,
        ...staff,
        'figures/sales',
        'billing/best-sellers',
        'billing/debts',
        'billing/customers.greet',
        'billing/invoices.remind',
        'billing/send-reminder.job',
        'billing/close-month.job',
      ]);

      expect(names).toContain('SendReminder runs once it is enqueued');
      expect(names).toContain('CloseMonth runs on its schedule');
      expect(reasons).toEqual([]);
      expect(names).toEqual(
        expect.arrayContaining([
          'InvoicesController approve takes an invoice from draft to approved',
          'InvoicesController approve is refused while the invoice is approved',
          'InvoicesController approve needs the role Manager',
          'InvoicesController pay takes an invoice from approved to paid',
          'InvoicesController an invoice that is approved cannot be edited',
          'InvoicesController an invoice that is approved cannot be deleted',
          'CustomersController the form for a new one refuses a duplicate name and email',
          'CustomersController the archive gives a customer back',
          'CustomersController.greet asks first, and then leads back to the customer',
          'InvoicesController.remind comes back with an error when a value is missing',
          'SalesController adds up the invoices',
          'BestSellersController exports a row for each group',
          'DebtsController is closed to someone who may not list the customers',
          'ExpensesController sendBack needs the reason',
          'ExpensesController accept needs the role Manager or Director',
          'ExpensesController an expense that is handed in cannot be edited',
          'PostingsController a posting that is open cannot be deleted',
        ]),
      );
      expect(skipped).toEqual(['ExpensesController handIn takes an expense from open to handed in']);
      expect(said).toContain('Code in Expense decides who may "handIn"');
    },
    5 * MINUTES,
  );

  it(
    "have factories that seed one tenant's records",
    () => {
      for (const command of ['migrate', 'seed Company --count 2', 'seed Claim --tenant 1 --count 3'])
        succeeded(app.purlin(command));
      expect(app.purlin('seed Claim').output).toMatch(
        /Say whose they are.*\n {2}--tenant 1 .*\n {2}--tenant 2 /,
      );

      succeeded(app.purlin('seed Claim --tenant 2 --count 4'));

      const database = new Database(app.path('data/app.db'), { readonly: true });
      const rows = database
        .prepare(
          `SELECT a.company_id AS article, l.company_id AS label, count(DISTINCT c.id) AS claims
        FROM claims c JOIN articles a ON a.id = c.article_id JOIN claim_lines cl ON cl.claim_id = c.id
        JOIN labels l ON l.id = cl.label_id GROUP BY 1, 2`,
        )
        .all();
      database.close();
      expect(rows).toEqual([
        { article: 1, label: 1, claims: 3 },
        { article: 2, label: 2, claims: 4 },
      ]);
    },
    5 * MINUTES,
  );

  if (isThorough)
    it(
      'fail without the validation check, the save, @Authorize or a declaration, and pass once a hard value is given',
      () => {
        const paths = mutants.map((name) => `${name.replace(/\B[A-Z]/, '-$&').toLowerCase()}s`);
        for (const [index, path] of paths.entries()) {
          const [old, text] = Object.values(MUTATIONS)[Math.floor(index / 2)];
          app.edit(`areas/lab/controllers/${path}.controller.ts`, old, text);
        }
        expect(said).toContain('A made-up Coupon.code may not meet @IsSeventh');
        app.edit(
          'test/odd/coupons.controller.spec.ts',
          '(Coupon, {})',
          '(Coupon, { code: (n) => `7x${n}` })',
        );

        for (const declaration of [
          /@Access.*(?=\s+export class Memo)/,
          /@Tenant\(\)(?= region)/,
          /@Access\S+ read: \S+ \S+(?= note)/,
        ])
          app.edit('areas/firm/models/firm.ts', declaration, '');

        app.edit('areas/billing/models/invoice.ts', /editable: .*|, roles: .*\]/g, '');
        app.edit(
          'areas/billing/models/invoice.ts',
          "pay: { from: 'approved'",
          "pay: { from: ['draft', 'approved']",
        );
        app.edit('areas/staff/models/expenses.ts', "asks: ['reason'], mayAsk: [", "mayAsk: ['reason', ");

        const { names, failed, reasons } = runTests(
          app,
          [
            ...paths.map((path) => `lab/${path}`),
            'odd/coupons',
            'firm/memos',
            'firm/wages',
            'billing/invoices',
            'staff/expenses',
          ],
          'Unchecked.*(invalid|overwrite)|Unsaved.*(creates|saves|deletes)|Unguarded.*access|Coupons.*creates|Memos.*access|Wages.*(no role|tenant)|Invoices.*(needs|pay is|cannot)|needs the reason',
        );

        expect(names).toContain('CouponsController the form for a new one creates a coupon');
        const failing = (mutation: string, tests: string[]) =>
          ['Tools', 'Parts'].flatMap((kind) => tests.map((test) => `${mutation}${kind}Controller ${test}`));
        expect(reasons.join('\n')).toMatch(/MemosApiController.destroy: expected 403, but got .*204/);
        expect(reasons.join('\n')).toContain('WagesController.export shows "note".');
        expect(reasons.join('\n')).toContain('A forged edit form set "note".');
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
            'MemosController access lets the role Clerk read, create, and update',
            'MemosController access is closed to a user with no role',
            'WagesController access is open to a user with no role',
            'WagesController access hides the wages of another tenant',
            'InvoicesController approve needs the role Manager',
            'InvoicesController pay is refused while the invoice is draft',
            'InvoicesController an invoice that is approved cannot be edited',
            'InvoicesController an invoice that is approved cannot be deleted',
            'ExpensesController sendBack needs the reason',
          ].map((name) => name.replace(/(an un\w+) one/, `$1 ${name.includes('Tools') ? 'tool' : 'part'}`)),
        );
      },
      5 * MINUTES,
    );
});

function folderOf(path: string) {
  return path.replace(/.*\/|\.ts$/g, '').replace(/(ch)?$/, (end) => (end ? 'ches' : 's'));
}
