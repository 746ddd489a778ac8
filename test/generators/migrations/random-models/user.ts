import { rmSync } from 'node:fs';
import { snakeCase } from 'change-case';
import { ts } from 'ts-morph';
import { migrationNamesIn } from '../../../../src/migrations/load-migrations.js';
import { purlinIn, type BareApp } from '../../in-process.js';
import type { Draft } from './changes.js';
import { byId, findProperty, labelOf, propertiesIn } from './design.js';
import type { Layout, Place } from './rows.js';

/** Takes out what the first release did not write, and leaves a build of the models. */
export function makeReleased(app: BareApp, source: Record<string, string>) {
  rmSync(app.path('.purlin/tables.json'), { force: true });
  for (const path of migrationNamesIn(app.root).map((name) => `migrations/${name}.ts`))
    app.write({ [path]: app.read(path).replace(/(choices: (\[[^\]]*\]|\{[^}]*\})|holds: '\w+'),?/g, '') });
  const compilerOptions = { target: ts.ScriptTarget.ES2022, experimentalDecorators: true };
  for (const [path, text] of Object.entries(source))
    app.write({
      [`dist/${path.replace(/ts$/, 'js')}`]: ts.transpileModule(text, { compilerOptions }).outputText,
    });
}

/** The flags that say something true about a change. */
export function trueFlags(before: Layout, after: Layout, draft: Draft): string[] {
  const tableNow = (table: string) =>
    after.tables.get([...before.tables].find(([, place]) => place.table === table)?.[0] ?? '')?.table ??
    table;
  const nameOf = ({ table, column, near }: Place) => (near ? table : `${tableNow(table)}.${column}`);
  const flags = [...before.tables.values()].map(({ table }) => `--rename ${table}=${tableNow(table)}`);
  for (const { owner, property } of propertiesIn(draft)) {
    const { id, kind, name, of } = property;
    const was = findProperty(before.design, id)!.property;
    if (kind === 'embedded')
      flags.unshift(
        `--rename ${after.tables.get(owner.id)!.table}.${snakeCase(was.name)}=${snakeCase(name)}`,
      );
    const [old, next] = [before.places.get(id === 'posts' ? 'tags' : id), after.places.get(id)];
    if (!old || !next) continue;
    const place = `${next.table}.${next.column}`;
    flags.push(`--rename ${nameOf(old)}=${next.near ? next.table : old.near ? place : next.column}`);
    flags.push(`${draft.cleared.includes(id) ? '--clear' : '--convert'} ${place}`);
    const [oldSet, set] = [byId(before.design.sets, was.of), byId(draft.sets, of)];
    for (const member of oldSet?.members ?? []) {
      const subject = `${place}.${labelOf(oldSet, member.id)}`;
      const fate = draft.fates.has(member.id) ? draft.fates.get(member.id) : member.id;
      flags.push(
        fate === undefined
          ? `--drop-choice ${subject}`
          : `--replace ${subject}=${fate ? labelOf(set, fate) : ''}`,
      );
    }
  }
  return flags;
}

/** Runs a command. While it is refused, it adds to it from each reason's printed commands the one that is true. */
export async function followRemedies(app: BareApp, command: string, truths: string[]) {
  for (let line = command; ;) {
    const files = app.snapshot();
    const { status, output } = await purlinIn(app.root, line);
    if (status === 0) return;
    expect(app.snapshot()).toEqual(files);
    const chosen = output.split(/\n {2}(?! )/).flatMap((reason) => {
      const offered = reason.split('\n').map((way) => way.split(`, run: purlin ${line} `)[1]);
      return truths.find((flag) => offered.includes(flag)) ?? [];
    });
    const fresh = [...new Set(chosen)].filter((flag) => !`${line} `.includes(` ${flag} `));
    if (fresh.length === 0) throw new Error(`No remedy fits "purlin ${line}":\n${output}`);
    line = [line, ...fresh].join(' ');
  }
}
