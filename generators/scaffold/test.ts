import type { Part } from './parts.js';

export const planTest: Part = (app, context) => {
  const { area, subject, folder } = context;
  const file = app.templates.render(
    'scaffold/controller.spec.ts',
    `test/${area}/${folder}.controller.spec.ts`,
    context,
  );
  return [{ subject, files: [file] }];
};
