import { tableOf } from '../app/text-table.js';
import { withUnstartedApp } from '../app/with-app.js';
import { describeRoutes, type RouteDescription } from './describe-routes.js';

const HEADINGS = ['Method', 'Path', 'Action', 'Access', 'Filters'];

export async function listRoutes(
  root: string,
  { search = '', json }: { search?: string; json?: boolean },
): Promise<void> {
  await withUnstartedApp(root, (app) => {
    const routes = describeRoutes(app).filter((route) =>
      cellsOf(route).join(' ').toLowerCase().includes(search.toLowerCase()),
    );
    if (json) console.log(JSON.stringify(routes, null, 2));
    else console.log(routes.length > 0 ? tableOf([HEADINGS, ...routes.map(cellsOf)]) : 'No route matches.');
  });
}

function cellsOf({ method, path, action, name, access, rights, filters }: RouteDescription): string[] {
  const demands = access.map((demand) => {
    const parts = Object.entries(demand).map(([kind, value]) => `${kind}: ${[value].flat().join(' or ')}`);
    return parts.join(' and ') || 'signed in';
  });
  return [
    method,
    path,
    name ? `${action} (${name})` : action,
    [...demands, ...rights.map((right) => `may ${right}`)].join(' and ') || 'anyone',
    filters.join(', '),
  ];
}
