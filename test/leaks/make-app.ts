import { cpSync } from 'node:fs';
import { join } from 'node:path';
import type { RouteDescription } from '../../generators/routes/describe-routes.js';
import { packageRoot } from '../../src/support/package-root.js';
import { GeneratedApp, succeeded } from '../support/generated-app.js';

/** Beside the generated ones: on a hidden field, and through references. */
const PRYING_TILES = `
  figureTile('Cost', Product, { sum: 'cost' }),
  figureTile('Dear', Product, { where: { cost: { from: '5' } } }),
  chartTile('By supplier', Product, { by: 'supplier' }),
  chartTile('By terms', Product, { by: 'supplier.terms' }),
  listTile('By cost', Product, { sort: 'cost' }),
  listTile('With cost', Product, { show: ['cost', 'supplier'] }),
`;

/** The models and the board come from `app/`. All else is as the scaffolder writes it. */
export function makeApp(): { app: GeneratedApp; routes: RouteDescription[] } {
  const app = GeneratedApp.create();
  succeeded(app.purlin('generate auth'));
  succeeded(app.purlin('generate controller Board --area trade'));
  cpSync(join(packageRoot, 'test/leaks/app'), app.root, { recursive: true });
  const account = 'areas/account/models/user-account.ts';
  app.edit(account, /^/, "import type { Company } from '../../trade/models/company.js';\n");
  app.edit(account, /\}\s*$/, '  company?: Company;\n}\n');

  succeeded(app.purlin('scaffold Company Product Order Review Supplier Tag Bill --api --live'));
  succeeded(app.purlin('scaffold Fair --api --no-repository'));
  succeeded(app.purlin('scaffold Product Order --print'));
  for (const report of [
    'OrdersReport --model Order --by product,lines.part --columns product.supplier --sum lines.discount',
    'FairsReport --model Fair --by star,star.origin.country',
  ])
    succeeded(app.purlin(`generate report ${report}`));
  succeeded(app.purlin('generate auth'));
  succeeded(app.purlin('generate dashboard Product Order Review Bill'));
  app.edit('areas/home/controllers/dashboard.controller.ts', /^\];/m, `${PRYING_TILES}];`);
  return { app, routes: JSON.parse(succeeded(app.purlin('routes --json'))) };
}
