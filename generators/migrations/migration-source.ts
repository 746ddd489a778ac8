import { kebabCase } from 'change-case';
import pluralize from 'pluralize';
import type { Call, Step } from './steps.js';

const LONGEST_NAME = 60;

/** A migration's text, for Prettier to lay out. */
export function migrationSource(steps: Step[]): string {
  const ups = steps.flatMap(({ up }) => up);
  const downs = steps.toReversed().flatMap(({ down }) => down);
  const down =
    downs.length > 0
      ? `down(schema: Schema): Promise<void> {\n${bodyOf(downs)}\n}`
      : 'down(): Promise<void> {\n// Adopted tables and their rows stay.\n}';
  return `import type { Schema } from 'purlin';

export async function up(schema: Schema): Promise<void> {
${bodyOf(ups)}
}

export async function ${down}
`;
}

/** What follows the timestamp in a migration's file name. */
export function migrationName(steps: Step[], given?: string): string {
  const tables = [...new Set(steps.flatMap(({ subjects }) => subjects))];
  const major = steps.filter(({ isMinor }) => !isMinor);
  const titles = [given, major.length === 1 ? major[0].title : undefined, `change ${subjectOf(tables)}`];
  const name = titles.map((title) => kebabCase(title ?? '')).find(Boolean) ?? '';
  return [...name].slice(0, LONGEST_NAME).join('').replace(/-$/, '');
}

/** `products` gives "product". */
export function subjectOf(tables: string[]): string {
  return tables.length > 3 ? 'tables' : tables.map((table) => pluralize.singular(table)).join(' and ');
}

function bodyOf(calls: Call[]): string {
  const statements = calls.map(({ method, args, comment }) => {
    // Prettier keeps an object open that starts with a line break, which gives each column a line.
    const hasColumns = method === 'createTable' || method === 'adoptTable';
    const list = args.map((arg, place) =>
      hasColumns && place === 1 ? `{\n${codeOf(arg).slice(1)}` : codeOf(arg),
    );
    return `${comment ? `// ${comment}\n` : ''}await schema.${method}(${list.join(', ')});`;
  });
  return statements.join('\n');
}

function codeOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(codeOf).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => {
      // TypeScript takes the type of a member such as `constructor` from Object, and so widens its literals.
      const code = codeOf(member) + (key in Object.prototype ? ' as const' : '');
      return `${key === '__proto__' ? `["${key}"]` : JSON.stringify(key)}: ${code}`;
    });
  return `{ ${members.join(', ')} }`;
}
