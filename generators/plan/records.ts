import { messageOf, PurlinError } from '../../src/support/errors.js';
import { filesUnder } from '../app/files.js';
import { withPlainEndings } from '../merge/line-endings.js';
import type { Registration, Subject } from './plan.js';
import type { Workspace } from './workspace.js';

const VERSION = 1;
const RECORDS = '.purlin/records';
export const BASES = '.purlin/base';
export const DESTROYED = '.purlin/destroyed';

/** What has been generated for one subject. */
export interface GenerationRecord extends Subject {
  options: Record<string, unknown>;
  files: string[];
  registrations: Omit<Registration, 'code'>[];
}

/** The app's `.purlin/` folder: a record for each subject, and each file as it was last generated. */
export class Records {
  private readonly byPath = new Map<string, GenerationRecord>();

  constructor(private readonly workspace: Workspace) {
    for (const path of filesUnder(workspace.root, RECORDS).filter((file) => file.endsWith('.json'))) {
      this.byPath.set(path, parse(path, workspace.read(path) ?? ''));
    }
  }

  get all(): GenerationRecord[] {
    return [...this.byPath.values()];
  }

  /** A blank one when there is none yet. */
  of(subject: Subject): GenerationRecord {
    return this.byPath.get(pathOf(subject)) ?? { ...subject, options: {}, files: [], registrations: [] };
  }

  save(record: GenerationRecord): void {
    const path = pathOf(record);
    const text = `${JSON.stringify({ version: VERSION, ...record }, null, 2)}\n`;
    this.byPath.set(path, record);
    this.update(path, text);
  }

  remove(subject: Subject): void {
    this.byPath.delete(pathOf(subject));
    this.workspace.remove(pathOf(subject));
  }

  /** Takes a model's entity out of a record, for another to have. */
  release(subject: Subject, paths: string[]): void {
    const record = this.of(subject);
    const files = record.files.filter((path) => !paths.includes(path));
    const registrations = record.registrations.filter(({ symbol }) => !paths.includes(symbol.file));
    if (files.length === 0) this.remove(subject);
    else this.save({ ...record, files, registrations, options: { ...record.options, tables: undefined } });
  }

  /** The file as it was last generated. */
  baseOf(path: string): string | undefined {
    const base = this.workspace.read(basePathOf(path));
    return base === undefined ? undefined : withPlainEndings(base);
  }

  saveBase(path: string, content: string): void {
    this.update(basePathOf(path), withPlainEndings(content));
  }

  removeBase(path: string): void {
    this.workspace.remove(basePathOf(path));
  }

  /** Writes a file of `.purlin/`. Git may have checked it out with CRLF, which is no change. */
  update(path: string, text: string): void {
    const stored = this.workspace.read(path);
    if (stored === undefined || withPlainEndings(stored) !== text) this.workspace.write(path, text);
  }
}

function pathOf({ area, name, generator }: Subject): string {
  return `${RECORDS}/${area}/${name}${generator ? `.${generator}` : ''}.json`;
}

/** The suffix keeps compilers, linters and editors from taking it for code. */
function basePathOf(path: string): string {
  return `${BASES}/${path}.txt`;
}

/** Where a destroyed entity is kept for as long as its table waits for a model. */
export function destroyedPathOf(entityFile: string): string {
  return `${DESTROYED}/${entityFile}.txt`;
}

function parse(path: string, text: string): GenerationRecord {
  let stored: GenerationRecord & { version: unknown };
  try {
    stored = JSON.parse(text) as typeof stored;
    if (stored.version === VERSION && !(stored.options && stored.files && stored.registrations)) {
      throw new Error('a part is missing');
    }
  } catch (cause) {
    throw new PurlinError(`${path} is damaged (${messageOf(cause)}). Restore it from version control.`, {
      cause,
    });
  }
  const { version, ...record } = stored;
  if (version === VERSION) return record;
  throw new PurlinError(`${path} has format ${version}, and this Purlin reads ${VERSION}. Update Purlin.`);
}
