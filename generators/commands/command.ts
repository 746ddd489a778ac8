import type { ArgumentsCamelCase, Argv } from 'yargs';

export interface Command {
  (cli: Argv): Argv;
  /** The word that calls it; `$0` for a default command. */
  word?: string;
}

interface CommandDefinition<Options> {
  /** In yargs' notation: `scaffold [models..]`. */
  usage: string | string[];
  summary: string;
  /** Each is a command line without `purlin`, and what it does. */
  examples: [line: string, effect: string][];
  options?(cli: Argv): Argv<Options>;
  /** Load what does the work with `import()`, so that the other commands and `--help` start quickly. */
  run(options: ArgumentsCamelCase<Options>): Promise<void>;
}

export function defineCommand<Options>(definition: CommandDefinition<Options>): Command {
  const { usage, summary, examples, options = (cli) => cli as Argv<Options>, run } = definition;
  const described = examples.map(([line, effect]): [string, string] => [`$0 ${line}`, effect]);
  const add: Command = (cli) =>
    cli.command(usage, summary, (inner) => options(inner).example(described), run);
  return Object.assign(add, { word: [usage].flat()[0].split(' ')[0] });
}

/** A command such as `generate`, which only holds others. */
export function defineGroup(name: string, summary: string, commands: Command[]): Command {
  return (cli) =>
    cli.command(name, summary, (inner) =>
      commands.reduce((group, add) => add(group), inner).demandCommand(1, `Say what to ${name}.`),
    );
}
