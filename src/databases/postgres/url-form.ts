import type { UrlForm } from '../url-form.js';

export const urlForm: UrlForm = {
  pattern: /^postgres(ql)?:\/\//,
  example: 'postgres://user@host/database',
  fileOf: () => undefined,
};
