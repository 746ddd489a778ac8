// The scaffolder and the checker beside the compiler, on apps of 10 and of 100 models.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, newApp, purlin, tsc } from '../lib/app.js';
import { median } from '../lib/load.js';
import { printTable, printTarget, short } from '../lib/report.js';

const [FEW, MANY] = [10, 100];
const ROUNDS = 3;
const COMPILER = 'tsc --noEmit';
const source = (name) => readFileSync(join(checkout, `bench/models/${name}.ts`), 'utf8');

export function measureTools({ folder }) {
  const [few, many] = [FEW, MANY].map((count) => measureApp(newApp(folder, `models-${count}`), count));
  const tools = Object.keys(few);
  printTable(
    'Tools: seconds on one core (and their ratio to tsc)',
    ['Command', `${FEW} models`, `${MANY} models`],
    tools.map((tool) => [
      tool,
      ...[few, many].map((app) => `${short(app[tool])} (${short(app[tool] / app[COMPILER])})`),
    ]),
  );
  for (const tool of tools.filter((name) => name !== COMPILER)) {
    printTarget(`${tool} / tsc, ${FEW} models`, few[tool] / few[COMPILER], { most: 1.5 });
    printTarget(`${tool} / tsc, ${MANY} models`, many[tool] / many[COMPILER], { most: 1.5 });
    printTarget(`${tool}, ${MANY} models / ${FEW}`, many[tool] / few[tool], { most: MANY / FEW });
  }
}

/** The median seconds of each tool. Each round adds a model, and a tool that finds a problem ends the run. */
function measureApp(root, count) {
  const models = join(root, 'areas/shop/models');
  const addModel = (name) =>
    writeFileSync(join(models, `${name.toLowerCase()}.ts`), source('product').replace('Product', name));
  mkdirSync(models, { recursive: true });
  writeFileSync(join(models, 'category.ts'), source('category'));
  for (let number = 2; number < count; number++) addModel(`Item${number}Kind`);
  purlin(root, ['scaffold', '--all']);

  const runs = Array.from({ length: ROUNDS }, (_, round) => {
    addModel(`Extra${round}Kind`);
    const scaffold = secondsOf(() => purlin(root, ['scaffold', `Extra${round}Kind`]));
    // With dist/ out of date, check also does the whole of tsc's work, and emits the app to load it.
    const unbuilt = secondsOf(() => purlin(root, ['check']));
    tsc(root);
    return {
      [COMPILER]: secondsOf(() => tsc(root, '--noEmit')),
      'scaffold one model': scaffold,
      'check after a build': secondsOf(() => purlin(root, ['check'])),
      'check with no current build': unbuilt,
    };
  });
  return Object.fromEntries(Object.keys(runs[0]).map((tool) => [tool, median(runs.map((run) => run[tool]))]));
}

function secondsOf(work) {
  const started = performance.now();
  work();
  return (performance.now() - started) / 1000;
}
