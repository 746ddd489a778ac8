import { join } from 'node:path';
import { setsItems } from '../../src/app/check-declarations.js';
import { declared } from '../../src/model/access.js';
import { businessRules } from '../../src/model/decorators.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { mistakesIn, type Mistake } from '../../src/records/access/mistakes.js';
import { mistakesInRules } from '../../src/records/rules/rule-mistakes.js';
import type { AreaInfo } from '../../src/routing/area.js';
import { PurlinError } from '../../src/support/errors.js';
import type { ModelClass } from '../../src/support/types.js';
import { descendantsOf, ts } from './compiler.js';
import type { CheckContext } from './context.js';
import { placeOf, type Place } from './findings.js';

/** The mistakes in `@Access`, `@Tenant()` and business rules that the app would name as it starts. */
export function checkDeclarations(context: CheckContext, areas: readonly AreaInfo[]): void {
  if (declared.count === 0 && !businessRules.areDeclared) return;
  const { findings, sources } = context;
  const types = areas
    .flatMap(({ entities = [] }) => entities)
    .map(
      (entity) => (typeof entity === 'function' ? entity : entity.options.target) as ModelClass | undefined,
    );
  const mayChoose = (): boolean => sources.some(({ text }) => setsItems(text));
  // The scaffolder's reading of the models has named some already.
  const named = new Set(findings.all.map(({ message }) => message));
  const mistakes: Mistake[] = [];
  try {
    const models = [...new Set(types)].flatMap((type) => (type ? ModelMetadata.of(type) : []));
    if (declared.count > 0) mistakes.push(...mistakesIn(models, mayChoose));
    if (businessRules.areDeclared) mistakes.push(...mistakesInRules(models));
  } catch (error) {
    // A class's rule names a field that its entity lacks.
    if (!(error instanceof PurlinError)) throw error;
    if (![...named].some((message) => message.includes(error.message)))
      findings.add(appModuleOf(context), error.message, error.message);
  }
  for (const mistake of mistakes.filter(({ message }) => !named.has(message))) {
    const place = placeIn(context, mistake);
    if (mistake.isWarning) findings.warn(place, mistake.message);
    else findings.add(place, mistake.message, mistake.message);
  }
}

function placeIn(context: CheckContext, { model, property }: Mistake): Place {
  const type = context.sources
    .flatMap((source) => descendantsOf(source, ts.isClassDeclaration))
    .find(({ name }) => name?.text === model.type.name);
  const member = type?.members.find(({ name }) => name && name.getText() === property?.split('.')[0]);
  const node = member?.name ?? type?.name;
  return node ? placeOf(node) : appModuleOf(context);
}

function appModuleOf({ root }: CheckContext): Place {
  return { file: join(root, 'src', 'app.module.ts'), line: 1, column: 1 };
}
