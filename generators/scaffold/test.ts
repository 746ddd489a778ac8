import type { Part } from './parts.js';

export const planTest: Part = (app, context) => {
  const { model, area, folder } = context;
  const file = app.templates.render(
    'scaffold/controller.spec.ts',
    `test/${area}/${folder}.controller.spec.ts`,
    context,
  );
  return [{ subject: { area, name: model.name }, files: [file] }];
};
