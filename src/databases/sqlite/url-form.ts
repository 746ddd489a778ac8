import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { PurlinError } from '../../support/errors.js';
import type { UrlForm } from '../url-form.js';

export const IN_MEMORY = ':memory:';

export const urlForm: UrlForm = {
  pattern: /^sqlite:./,
  example: 'sqlite:data/app.db',
  fileOf(url, root) {
    const path = url.replace(/^sqlite:(\/\/)?/, '');
    return path === IN_MEMORY ? undefined : resolve(root, path);
  },
};

/** For a command that must not create the database by opening it. */
export function existingFileAt(url: string, root: string, remedy = ''): string {
  const file = urlForm.fileOf(url, root);
  if (file !== undefined && existsSync(file)) return file;
  throw new PurlinError(`There is no database at ${file ?? url}.${remedy}`);
}
