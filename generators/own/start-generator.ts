import { kebabCase } from 'change-case';
import { PurlinError } from '../../src/support/errors.js';
import { App } from '../app/app.js';
import { classNameFor } from '../app/names.js';
import type { WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { generatorFileOf } from './generator.js';

export async function startGenerator(given: string, builtIn: string[], options: WriteOptions): Promise<void> {
  const app = new App();
  const name = kebabCase(classNameFor(given, 'a generator'));
  if (builtIn.includes(name) || name === 'templates' || name === 'help') {
    throw new PurlinError(
      `"${name}" is Purlin's own. Choose another name, or change a template with: purlin eject`,
    );
  }
  if (app.has(`generators/${name}`)) throw new PurlinError(`generators/${name} exists. Choose another name.`);
  const files = [
    app.templates.render('generator/generator.ts', generatorFileOf(name), { name }),
    app.templates.render('generator/template.ts', `generators/${name}/${name}.ts.tpl`, { name }),
  ];
  const notes = [`Edit both files, then run: purlin generate ${name} <Model>`];
  await writePlans(app.root, [{ files: files.map((file) => ({ ...file, once: true })), notes }], options);
}
