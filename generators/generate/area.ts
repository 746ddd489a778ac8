import { App } from '../app/app.js';
import type { WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { planArea } from '../scaffold/area.js';

export async function generateArea(name: string, options: WriteOptions): Promise<void> {
  const app = new App();
  await writePlans(app.root, [planArea(app, name)], options);
}
