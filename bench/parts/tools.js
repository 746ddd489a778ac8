// The scaffolder and the checker beside the compiler, on apps of 10 and of 100 models.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, newApp, purlin, tsc } from '../lib/app.js';
import { median } from '../lib/load.js';
import { printTable, short } from '../lib/report.js';

const source = (name) => readFileSync(join(checkout, `bench/models/${name}.ts`), 'utf8');

function secondsOf(work) {
  const started = performance.now();
  work();
  return (performance.now() - started) / 1000;
}

export function measureTools({ folder, rounds }) {
  const lines = [10, 100].map((count) => {
    const root = newApp(folder, `models-${count}`);
    const models = join(root, 'areas/shop/models');
    const addModel = (name) =>
      writeFileSync(join(models, `${name.toLowerCase()}.ts`), source('product').replace('Product', name));
    mkdirSync(models, { recursive: true });
    writeFileSync(join(models, 'category.ts'), source('category'));
    for (let number = 1; number < count; number++) addModel(`Item${number}Kind`);
    purlin(root, ['scaffold', '--all']);

    const runs = Array.from({ length: rounds }, (_, round) => {
      addModel(`Extra${round}Kind`);
      return [
        secondsOf(() => purlin(root, ['scaffold', `Extra${round}Kind`])),
        secondsOf(() => tsc(root, '--noEmit')),
        secondsOf(() => purlin(root, ['check'])),
      ];
    });
    const [scaffold, compiler, check] = [0, 1, 2].map((tool) => median(runs.map((run) => run[tool])));
    const beside = (seconds) =>
      `${short(seconds)} (${short(seconds / compiler)}, ${seconds / compiler <= 1.5 ? 'met' : 'MISSED'})`;
    return [count, short(compiler), beside(scaffold), beside(check)];
  });
  printTable(
    'Seconds (and their ratio to tsc, at most 1.5)',
    ['Models', 'tsc --noEmit', 'scaffold one more', 'check'],
    lines,
  );
}
