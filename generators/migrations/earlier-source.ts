import { spawnSync } from 'node:child_process';
import { ts } from 'ts-morph';
import type { ColumnChoices } from '../../src/migrations/schema.js';
import { readIfExists } from '../app/files.js';
import type { Exported } from '../model/description.js';

const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;

/** A property of a class. */
export interface PropertyPlace extends Exported {
  property: string;
}

interface Versions {
  now?: string;
  earlier: string[];
}

/**
 * What a model's file said in the last commit and in the last build. An entity names an enum without its members,
 * and is silent on `@AllowHtml()`, so nothing else can tell. All is read as JavaScript, which is what a build leaves.
 */
export class EarlierSource {
  private readonly files = new Map<string, Versions>();

  constructor(private readonly root: string) {}

  /** As it was, if that differs; else as it is. */
  enumOf({ name, file }: Exported): { members?: ColumnChoices; hasChanged: boolean } {
    const { now, earlier } = this.versionsOf(file);
    const members = now === undefined ? undefined : membersIn(now, name);
    const other = earlier
      .map((code) => membersIn(code, name))
      .find((each) => each && JSON.stringify(each) !== JSON.stringify(members));
    return { members: other ?? members, hasChanged: other !== undefined };
  }

  /** Whether a property has gained or lost `@AllowHtml()`. */
  htmlHasChanged(before: PropertyPlace, now: PropertyPlace, isHtml: boolean): boolean {
    // It is inherited, or the decorator goes by another name.
    if (allowsHtml(this.versionsOf(now.file).now ?? '', now) !== isHtml) return false;
    const declared = new RegExp(
      `\\bclass ${escaped(before.name)}\\b[^]*^\\s+${escaped(before.property)}(;| =)`,
      'm',
    );
    return this.versionsOf(before.file).earlier.some(
      (code) => declared.test(code) && allowsHtml(code, before) !== isHtml,
    );
  }

  private versionsOf(file: string): Versions {
    const known = this.files.get(file);
    if (known) return known;
    const git = spawnSync('git', ['show', `HEAD:./${file}`], { cwd: this.root, encoding: 'utf8' });
    const text = readIfExists(this.root, file);
    const committed = git.status === 0 && git.stdout !== text ? compiled(git.stdout) : undefined;
    const built = readIfExists(this.root, `dist/${file.replace(/\.ts$/, '.js')}`);
    const versions = {
      now: text && compiled(text),
      earlier: [committed, built].filter((code) => code !== undefined),
    };
    this.files.set(file, versions);
    return versions;
  }
}

function compiled(text: string): string {
  const compilerOptions = {
    module: ts.ModuleKind.ESNext,
    target: ts.ScriptTarget.ES2022,
    experimentalDecorators: true,
  };
  return ts.transpileModule(text, { compilerOptions }).outputText;
}

/** From lines such as `Size[Size["Small"] = 0] = "Small";` and `Size["Small"] = "s";`. */
function membersIn(code: string, name: string): ColumnChoices | undefined {
  const lines = [
    ...code.matchAll(new RegExp(`[\\s[]${escaped(name)}\\[(${TEXT})\\] = (${TEXT}|[^\\];]+)`, 'g')),
  ];
  try {
    const members = lines.map(([, member, value]) => [JSON.parse(member), JSON.parse(value)]);
    return members.length > 0 ? (Object.fromEntries(members) as ColumnChoices) : undefined;
  } catch {
    // A value is worked out from another file.
    return undefined;
  }
}

function allowsHtml(code: string, { name, property }: PropertyPlace): boolean {
  const decorated = code
    .split('__decorate([')
    .find((part) => part.includes(`${name}.prototype, "${property}"`));
  return /\bAllowHtml\b/.test(decorated ?? '');
}

function escaped(name: string): string {
  return name.replaceAll('$', '\\$');
}
