import { findAppRoot } from '../app/root.js';
import { defineCommand } from './command.js';

export const check = defineCommand({
  usage: 'check',
  summary: 'Check the views against their models, and links, routes, entities and migrations',
  examples: [['check', 'List every problem as file:line:column']],
  async run() {
    const root = findAppRoot();
    const [{ checkApp }, { describeFinding }] = [
      await import('../check/check-app.js'),
      await import('../check/findings.js'),
    ];
    // An app's modules may read files from the working directory as they load.
    process.chdir(root);
    const { findings: all, viewCount, actionCount } = await checkApp(root);
    for (const warning of all.filter(({ isWarning }) => isWarning)) console.error(describeFinding(warning));
    const findings = all.filter(({ isWarning }) => !isWarning);
    const some = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
    if (findings.length === 0)
      return console.log(`No problems in ${some(viewCount, 'view')} and ${some(actionCount, 'action')}.`);
    console.error(
      [...findings.map(describeFinding), '', `Found ${some(findings.length, 'problem')}.`].join('\n'),
    );
    process.exitCode = 1;
  },
});
