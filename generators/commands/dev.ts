import { findAppRoot } from '../app/root.js';
import { defineCommand } from './command.js';

export const dev = defineCommand({
  usage: 'dev',
  summary: 'Build, migrate and serve, and do so again after each change',
  examples: [['dev', 'What `npm run dev` runs']],
  async run() {
    await (await import('../dev/develop.js')).develop(findAppRoot());
  },
});
