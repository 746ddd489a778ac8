import { classProblems } from './class-mistakes.js';
import { orderProblem } from './cycles.js';
import { cascadeDoubt, exposureDoubt, tenantDoubt } from './doubts.js';
import {
  conditionProblem,
  copyProblem,
  formulaProblem,
  numberingProblem,
  placementProblem,
  stampProblem,
} from './field-mistakes.js';
import { rollupProblem } from './rollup-mistakes.js';
import type { RuledField, RuledModel, RuleMistake } from './ruled-model.js';

/** Each takes it that those before it found nothing. */
const CHECKS: ((model: RuledModel, field: RuledField, account?: string) => string | undefined)[] = [
  ...[placementProblem, formulaProblem, rollupProblem, numberingProblem],
  ...[stampProblem, copyProblem, conditionProblem, orderProblem],
];

/** What is wrong with a model's business rules, and what is doubtful. `account` names the app's model of an account. */
export function ruleMistakesIn(model: RuledModel, account?: string): RuleMistake[] {
  const inField = (field: RuledField, property: string): RuleMistake[] => {
    for (const check of CHECKS) {
      const problem = check(model, field, account);
      if (problem) return [{ property, problem }];
    }
    return [
      ...[cascadeDoubt, exposureDoubt, tenantDoubt]
        .map((doubt) => doubt(model, field))
        .flatMap((problem) => (problem ? { property, problem, isWarning: true } : [])),
      ...(field.members ?? []).flatMap((member) => inField(member, `${property}.${member.name}`)),
    ];
  };
  return [
    ...classProblems(model).map((problem) => ({ problem })),
    ...model.fields.flatMap((field) => inField(field, field.name)),
  ];
}

export function describeMistake({ name }: RuledModel, { property, problem }: RuleMistake): string {
  return `${property ? `${name}.${property}` : name} ${problem}`;
}
