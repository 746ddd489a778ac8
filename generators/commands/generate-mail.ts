import { defineCommand } from './command.js';
import { areaOption, textOption, writeOptions } from './options.js';

export const mail = defineCommand({
  usage: 'mail <name>',
  summary: 'Write a mail, with its view and its test',
  examples: [
    ['generate mail Welcome --area shop', 'The class WelcomeMail'],
    ['generate mail Invoice --model Invoice', 'About a record, with its PDF if it has one'],
  ],
  options: (cli) =>
    cli
      .positional('name', { type: 'string', demandOption: true })
      .options({ model: textOption('The model that it is about'), area: areaOption, ...writeOptions }),
  async run({ name, ...options }) {
    await (await import('../generate/mail.js')).generateMail(name, options);
  },
});
