import { parseCron } from '../../src/jobs/schedules.js';
import type { ProvidedJob } from '../../src/jobs/job-catalogue.js';
import { messageOf } from '../../src/support/errors.js';
import { ts, type TS } from './compiler.js';
import type { CheckContext } from './context.js';
import { placeOf } from './findings.js';

/** A scheduled job that no module provides would never run, and nothing at run time could tell. */
export function checkJobs({ sources, findings }: CheckContext, provided: readonly ProvidedJob[]): void {
  for (const { name } of sources.flatMap(jobClassesIn)) {
    if (!name) continue;
    const job = provided.find(({ type }) => type.name === name.text);
    if (!job)
      findings.add(placeOf(name), `The job ${name.text} never runs. Add it to the providers of an area.`);
    try {
      if (job?.cron !== undefined) parseCron(job.cron, 'UTC', name.text);
    } catch (error) {
      findings.add(placeOf(name), messageOf(error));
    }
  }
}

function jobClassesIn({ statements }: TS.SourceFile): TS.ClassDeclaration[] {
  const decorator = statements
    .filter(ts.isImportDeclaration)
    .filter(({ moduleSpecifier }) => (moduleSpecifier as TS.StringLiteral).text === 'purlin')
    .flatMap(
      ({ importClause }) => (importClause?.namedBindings as TS.NamedImports | undefined)?.elements ?? [],
    )
    .find(({ propertyName, name }) => (propertyName ?? name).text === 'Job')?.name.text;
  if (!decorator) return [];
  return statements
    .filter(ts.isClassDeclaration)
    .filter((type) => ts.getDecorators(type)?.some((each) => each.getText().startsWith(`@${decorator}(`)));
}
