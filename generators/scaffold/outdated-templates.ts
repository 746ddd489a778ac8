import type { App } from '../app/app.js';
import type { PlannedFile } from '../plan/plan.js';
import { TEMPLATE_SUFFIX, TEMPLATES } from '../render/templates.js';
import type { ScaffoldContext } from './context.js';

/** An app's own template may be older than transitions and restoring, and then writes the same file without them. */
export function missingStepNotes(
  app: App,
  template: string,
  file: PlannedFile,
  context: ScaffoldContext,
): string[] {
  const own = `${TEMPLATES}/${template}${TEMPLATE_SUFFIX}`;
  if (context.steps.length === 0 || !app.has(own)) return [];
  if (app.templates.render(template, file.path, { ...context, steps: [] }).content !== file.content)
    return [];
  return [
    `${file.path} has nothing for ${context.steps.map(({ name }) => name).join(', ')}, because your ${own} leaves out transitions and restoring. ` +
      `Run "purlin eject ${template} --force", make your changes again, and scaffold again.`,
  ];
}
