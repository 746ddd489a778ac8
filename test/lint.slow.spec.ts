import { spawnSync } from 'node:child_process';
import { packageRoot } from '../src/support/package-root.js';

const NAMING = [
  "import './databases/sqlite/drivers.js';",
  "const driver = import('pg');",
  "const isServer = type === 'postgres';",
  'const lock = `SELECT pg_advisory_xact_lock(${key})`;',
  'const pattern = /^mysql:/;',
  'class MariaDbStore {}',
  'const isPg = true;',
  'const password = process.env.PGPASSWORD;',
];
const INNOCENT = ['// SQLite and PostgreSQL differ here.', "const upgrade = ['a.jpg', 'JPG', 'topGroup'];"];
const LINES = [...NAMING, ...INNOCENT];

// In one process, since loading ESLint takes longer than linting. The rule needs no types.
const LINT = `const eslint = new (require('eslint').ESLint)({
  ruleFilter: ({ ruleId }) => ruleId === 'purlin/no-database-names',
  overrideConfig: { languageOptions: { parserOptions: { project: false } } },
});
(async () => {
  const found = {};
  for (const filePath of process.argv.slice(2)) {
    const [{ messages }] = await eslint.lintText(process.argv[1], { filePath });
    found[filePath] = messages.filter(({ ruleId, fatal }) => fatal || ruleId === 'purlin/no-database-names').map(({ line }) => line);
  }
  console.log(JSON.stringify(found));
})();`;

test('lint refuses the name of a database in code outside src/databases/', () => {
  const everyNaming = NAMING.map((_, index) => index + 1);
  const expected = {
    'src/records/sql.ts': everyNaming,
    'generators/cli.ts': everyNaming,
    'src/databases/databases.ts': [],
  };

  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['-e', LINT, LINES.join('\n'), ...Object.keys(expected)],
    {
      cwd: packageRoot,
      encoding: 'utf8',
      // Under CI, the rules that need types would read the file on disk in place of this text.
      env: { ...process.env, TSESTREE_SINGLE_RUN: 'false' },
    },
  );

  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual(expected);
}, 300_000);
