import { defineCommand } from './command.js';
import { writeOptions } from './options.js';

export const locale = defineCommand({
  usage: 'locale <tag>',
  summary: "List the app's texts and Purlin's for translation",
  examples: [['generate locale de', 'locales/de.json, keeping the translations that it has']],
  options: (cli) =>
    cli
      .positional('tag', { type: 'string', demandOption: true })
      .options({ 'dry-run': writeOptions['dry-run'] }),
  async run({ tag, ...options }) {
    await (await import('../locale/generate-locale.js')).generateLocale(tag, options);
  },
});
