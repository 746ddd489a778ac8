import { DataSource } from 'typeorm';
import { modelsOf, summarizeAccess, type AccessSummary } from '../../src/records/access/overview.js';
import { tableOf } from '../app/text-table.js';
import { withUnstartedApp } from '../app/with-app.js';

const HEADINGS = ['Model', 'Read', 'Create', 'Update', 'Delete'];

export function listAccess(
  root: string,
  { search = '', json }: { search?: string; json?: boolean },
): Promise<void> {
  return withUnstartedApp(root, (app) => {
    const models = summarizeAccess(modelsOf(app.get(DataSource))).filter((model) =>
      rowsOf(model).flat().join(' ').toLowerCase().includes(search.toLowerCase()),
    );
    if (json) return console.log(JSON.stringify(models, null, 2));
    if (models.length === 0) return console.log('No model matches.');
    console.log(tableOf([[...HEADINGS, models[0].tenancy && 'Tenants'], ...models.flatMap(rowsOf)]));
    console.log('\nA page may ask for a role as well. To see those, run: purlin routes');
  });
}

function rowsOf(model: AccessSummary): string[][] {
  return [
    [model.name, model.read, model.create, model.update, model.delete, model.tenancy],
    ...model.fields.map(({ name, read, write }) => [`  .${name}`, read, write, write, '', '']),
    ...(model.transitions ?? []).map(({ name, from, to, who }) => [
      `  ${name} (${from} -> ${to})`,
      '',
      '',
      who,
      '',
      '',
    ]),
  ];
}
