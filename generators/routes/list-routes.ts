import { instantiate } from '../../src/app/create-app.js';
import { IN_MEMORY_URL } from '../../src/databases/defaults.js';
import { loadAppModule } from '../app/build.js';
import { describeRoutes, type RouteDescription } from './describe-routes.js';

const HEADINGS = ['Method', 'Path', 'Action', 'Access', 'Filters'];

export async function listRoutes(
  root: string,
  { search = '', json }: { search?: string; json?: boolean },
): Promise<void> {
  // The app is put together but never started, so its real database is not needed.
  process.chdir(root);
  process.env.DATABASE_URL = IN_MEMORY_URL;
  const app = await instantiate(await loadAppModule(root));
  try {
    const routes = describeRoutes(app).filter((route) =>
      cellsOf(route).join(' ').toLowerCase().includes(search.toLowerCase()),
    );
    if (json) console.log(JSON.stringify(routes, null, 2));
    else console.log(routes.length > 0 ? tableOf([HEADINGS, ...routes.map(cellsOf)]) : 'No route matches.');
  } finally {
    await app.close();
  }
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

function tableOf(rows: string[][]): string {
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
