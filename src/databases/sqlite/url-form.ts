import { resolve } from 'node:path';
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
