import { join } from 'node:path';
import { setsItems } from '../../src/app/check-declarations.js';
import { declared } from '../../src/model/access.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { mistakesIn, type Mistake } from '../../src/records/access/mistakes.js';
import type { AreaInfo } from '../../src/routing/area.js';
import type { ModelClass } from '../../src/support/types.js';
import { descendantsOf, ts } from './compiler.js';
import type { CheckContext } from './context.js';
import { placeOf, type Place } from './findings.js';

/** The mistakes in `@Access` and `@Tenant()` that the app would name as it starts. */
export function checkDeclarations(context: CheckContext, areas: readonly AreaInfo[]): void {
  if (declared.count === 0) return;
  const { findings, sources } = context;
  const types = areas
    .flatMap(({ entities = [] }) => entities)
    .map(
      (entity) => (typeof entity === 'function' ? entity : entity.options.target) as ModelClass | undefined,
    );
  const models = [...new Set(types)].flatMap((type) => (type ? ModelMetadata.of(type) : []));
  const mayChoose = (): boolean => sources.some(({ text }) => setsItems(text));
  // The scaffolder's reading of the models has named some already.
  const named = new Set(findings.all.map(({ message }) => message));
  for (const mistake of mistakesIn(models, mayChoose).filter(({ message }) => !named.has(message))) {
    const place = placeIn(context, mistake);
    if (mistake.isWarning) findings.warn(place, mistake.message);
    else findings.add(place, mistake.message, mistake.message);
  }
}

function placeIn({ root, sources }: CheckContext, { model, property }: Mistake): Place {
  const type = sources
    .flatMap((source) => descendantsOf(source, ts.isClassDeclaration))
    .find(({ name }) => name?.text === model.type.name);
  const member = type?.members.find(({ name }) => name && name.getText() === property?.split('.')[0]);
  const node = member?.name ?? type?.name;
  return node ? placeOf(node) : { file: join(root, 'src', 'app.module.ts'), line: 1, column: 1 };
}
