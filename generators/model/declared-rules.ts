import { createHash } from 'node:crypto';
import type { TableDefinition } from '../migrations/table-definition.js';
import { columnsOf, leavesOf } from './columns.js';
import type { DeclaredRules, ModelDescription } from './description.js';
import { sqlName } from './names.js';
import { ruleIndexesOf, uniquesOf } from './rule-indexes.js';
import { tenantIndexesOf } from './tenancy.js';

const NO_RULES: DeclaredRules = { unique: [], indexes: [], checks: [], unreadable: [] };

/** A model's rules over several properties, in terms of its table. */
export function declaredRulesOf(model: ModelDescription): TableDefinition['declared'] {
  const { entity, tableName, rules: own = NO_RULES } = model;
  const rules = {
    ...own,
    unique: [...own.unique, ...uniquesOf(model)],
    indexes: [...own.indexes, ...(model.decorated ? [] : tenantIndexesOf(model)), ...ruleIndexesOf(model)],
  };
  if (Object.values(rules).every(({ length }) => length === 0)) return undefined;
  const problems: string[] = [];
  const leaves = leavesOf(model);
  const inColumns = (paths: string[]): string[][] => {
    const columns = paths.map((wanted) =>
      leaves.flatMap(({ path, field }) => (path === wanted ? columnsOf(field).map(({ name }) => name) : [])),
    );
    const unknown = paths.find((_, place) => columns[place].length === 0);
    if (unknown === undefined) return [columns.flat()];
    problems.push(
      `the rule over ${paths.join(' and ')} names ${unknown}, which is no stored property of ${model.name}. Correct the name.`,
    );
    return [];
  };
  const nameFor = (expression: string): string =>
    sqlName(
      `${tableName} check ${createHash('sha256').update(expression).digest('hex').slice(0, 8)}`,
      new Set(),
    );
  const checks = new Map<string, string>();
  for (const { expression, name = nameFor(expression) } of rules.checks) {
    if ((checks.get(name) ?? expression) !== expression)
      problems.push(`two checks are named ${name}. Rename one.`);
    checks.set(name, expression);
  }
  return {
    unique: rules.unique.flatMap(inColumns),
    indexes: rules.indexes.flatMap(inColumns),
    checks,
    unmigrated: rules.unreadable.map((problem) => `In ${entity.file}, ${problem}`),
    problems: problems.map((problem) => `In ${entity.file}, ${problem}`),
  };
}
