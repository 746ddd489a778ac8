import { inSentence } from '../../src/support/words.js';
import type { ModelDescription } from '../model/description.js';
import { apiControllerOf } from './api.js';
import { APP_MODULE } from './area.js';
import type { Part } from './parts.js';
import { accessCasesFor, type AccessCases } from './test-access.js';
import { casesFor, type Cases, type Mistake } from './test-cases.js';
import { workflowCasesFor, type WorkflowCases } from './test-workflow.js';

export const planTest: Part = (app, context) => {
  const { model, area, subject, folder } = context;
  const path = `test/${area}/${folder}.controller.spec.ts`;
  const rights = accessCasesFor(context);
  const cases = casesFor(context);
  const workflow = workflowCasesFor(context, rights);
  const thing = inSentence(model.label);
  const file = app.templates.render('scaffold/controller.spec.ts', path, {
    ...context,
    cases,
    rights,
    workflow,
    api: context.options.api ? apiControllerOf(context) : undefined,
    submission,
    appModule: APP_MODULE,
    aRecord: `${/^([aeio]|u(?!s[aeu]|ni|ti))/i.test(thing) ? 'an' : 'a'} ${thing}`,
  });
  // Said once: by the next run, the user may well have given the values.
  const notes = app.has(path)
    ? []
    : [
        ...notesOn(model, cases, path),
        ...ruleNotesOn(model, rights, path),
        ...skipNotesOn(model, workflow, path),
      ];
  return [{ subject, files: [file], notes }];
};

/** The arguments of `submit` that make the mistake, on top of the variable `valid`. */
function submission({ name, text, isForged }: Mistake, valid?: string): string {
  const entry = `${JSON.stringify(name)}: ${JSON.stringify(text)}`;
  if (isForged) return `${valid ?? '{}'}, { extra: { ${entry} } }`;
  return valid ? `{ ...${valid}, ${entry} }` : `{ ${entry} }`;
}

function ruleNotesOn({ name }: ModelDescription, { ruled }: AccessCases, path: string): string[] {
  const note = `A rule in the @Access of ${name} may refuse a made-up record. If the tests say so, give values that it allows at the top of ${path}.`;
  return ruled.length > 0 ? [note] : [];
}

function skipNotesOn(
  { name }: ModelDescription,
  workflow: WorkflowCases | undefined,
  path: string,
): string[] {
  return (workflow?.transitions ?? [])
    .filter(({ isDoubtful }) => isDoubtful)
    .map(
      (transition) =>
        `Code in ${name} decides who may "${transition.name}", so ${path} skips the test that it works. Give that test what the code asks for.`,
    );
}

function notesOn(model: ModelDescription, { doubts }: Cases, path: string): string[] {
  return doubts.map(
    ({ name, rule }) =>
      `A made-up ${model.name}.${name.replaceAll("'", '')} may not meet @${rule}. If the tests say so, give a value at the top of ${path}.`,
  );
}
