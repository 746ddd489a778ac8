import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { PurlinError } from '../../src/support/errors.js';
import { commit } from './commit.js';
import type { WriteOptions } from './plan.js';
import type { Change, Workspace } from './workspace.js';

const OWN_FOLDER = '.purlin/';

export type Verb = 'create' | 'update' | 'merge' | 'clash' | 'replace' | 'remove' | 'keep' | 'skip';

/** What a run does to each file, in words for the user. */
export class Report {
  readonly notes = new Set<string>();
  private readonly lines = new Map<string, { verb: Verb; remark?: string }>();

  constructor(private readonly workspace: Workspace) {}

  /** For what the change itself does not tell. */
  say(path: string, verb: Verb, remark?: string): void {
    this.lines.set(path, { verb, remark });
  }

  /** Writes the workspace unless this is a dry run, and prints what happened. A clash then fails the command. */
  async conclude({ dryRun }: WriteOptions): Promise<void> {
    const { root, changes } = this.workspace;
    const shown = changes.filter(({ path }) => !path.startsWith(OWN_FOLDER));
    if (!dryRun) await commit(root, changes);

    const lines = new Map([
      ...shown.map((change) => [change.path, { verb: verbOf(change) }] as const),
      ...this.lines,
    ]);
    for (const [path, line] of lines) {
      console.log(
        `${line.verb.padStart(8)}  ${path}${'remark' in line && line.remark ? ` (${line.remark})` : ''}`,
      );
    }
    if (shown.length === 0) console.log('Nothing to change.');
    if (dryRun)
      for (const change of shown.filter(({ before, after }) => before && after))
        console.log(`\n${diffOf(change)}`);
    if (this.notes.size > 0) console.log(['', ...this.notes].join('\n'));
    if (dryRun) console.log('\nThis was a dry run: nothing was written.');

    const clashes = [...lines].filter(([, { verb }]) => verb === 'clash').map(([path]) => `  ${path}`);
    if (clashes.length === 0) return;
    const advice = dryRun
      ? []
      : ['In each, settle the lines between <<<<<<< and >>>>>>>. All else was written.'];
    throw new PurlinError(
      ['', 'Your edits and the generated code clash in:', ...clashes, ...advice].join('\n'),
    );
  }
}

function verbOf({ before, after }: Change): Verb {
  return before === undefined ? 'create' : after === undefined ? 'remove' : 'update';
}

function diffOf({ path, before = '', after = '' }: Change): string {
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(
    `a/${path}`,
    `b/${path}`,
    before,
    after,
    undefined,
    undefined,
    options,
  ).trimEnd();
}
