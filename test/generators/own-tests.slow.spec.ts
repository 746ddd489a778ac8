import { GeneratedApp, succeeded } from '../support/generated-app.js';
import { orderModels } from './order-models.js';
import { shopModels } from './shop-models.js';

it(
  'an app with every kind of relation, key and controller passes its own tests',
  () => {
    const app = GeneratedApp.create({ ...shopModels, ...orderModels });
    try {
      for (const line of [
        'scaffold --all --roles Clerk',
        'generate controller Tickets --template actions --roles Agent',
        'generate test Tickets',
      ]) {
        succeeded(app.purlin(line));
      }
      expect(succeeded(app.script('test', '--runInBand'))).toContain('Test Suites: 8 passed');
    } finally {
      app.remove();
    }
  },
  10 * 60_000,
);
