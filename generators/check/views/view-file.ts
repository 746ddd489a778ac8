import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../../src/support/package-root.js';
import { filesUnder } from '../../app/files.js';
import type { Place } from '../findings.js';
import { nodesIn, parseView, startOf, type Node, type SyntaxMistake } from './syntax.js';

const DECLARATION = /\{#-?\s*(?:@model|@var\s+([\p{ID_Continue}$]+))(?:\s+|(?=-?#\}))([^]*?)\s*-?#\}/dgu;
const RAW_BLOCK = /\{%-?\s*(raw|verbatim)\s*-?%\}[^]*?\{%-?\s*end\1\s*-?%\}/g;

/** `{# @model Type #}`, or `{# @var name Type #}`. */
export interface Declaration {
  name: string;
  type: string;
  /** Of the type. */
  offset: number;
}

/** A template's source, parsed. */
export class ViewFile {
  readonly tree?: Node;
  readonly mistake?: SyntaxMistake;
  readonly declarations: Declaration[];
  private readonly nodes: Node[];
  private readonly lineStarts: number[];

  constructor(
    readonly path: string,
    readonly source: string,
    /** False for Purlin's own views, which are followed but not judged. */
    readonly isOwn: boolean,
  ) {
    const parsed = parseView(source);
    if ('tree' in parsed) this.tree = parsed.tree;
    else this.mistake = parsed.mistake;
    this.nodes = this.tree ? nodesIn(this.tree) : [];
    this.lineStarts = [0, ...[...source.matchAll(/\n/g)].map(({ index }) => index + 1)];
    const meant = source.replace(RAW_BLOCK, (text) => ' '.repeat(text.length));
    this.declarations = [...meant.matchAll(DECLARATION)].map(({ 1: name = 'model', 2: type, indices }) => ({
      name,
      type,
      offset: indices?.[2]?.[0] ?? 0,
    }));
  }

  get model(): Declaration | undefined {
    return this.declarations.find(({ name }) => name === 'model');
  }

  /** The nodes of some kinds, at any depth. */
  find(...kinds: string[]): Node[] {
    return this.nodes.filter(({ typename }) => kinds.includes(typename));
  }

  offsetOf({ lineno = 0, colno = 0 }: Node): number {
    return this.lineStarts[lineno] + colno;
  }

  placeAt(offset: number): Place {
    const line = this.lineStarts.findLastIndex((start) => start <= offset);
    return { file: this.path, line: line + 1, column: offset - this.lineStarts[line] + 1 };
  }

  placeOf(node: Node): Place {
    return this.placeAt(this.offsetOf(startOf(node)));
  }
}

/** The app's views, and Purlin's. */
export function readViews(root: string): ViewFile[] {
  const under = (base: string, folder: string): string[] =>
    filesUnder(base, folder)
      .filter((path) => path.endsWith('.njk'))
      .map((path) => join(base, path));
  const purlins = new Set(under(packageRoot, 'views'));
  return [...new Set([...under(root, 'areas'), ...under(root, 'views'), ...purlins])].map(
    (path) => new ViewFile(path, readFileSync(path, 'utf8').replace(/^\uFEFF/, ''), !purlins.has(path)),
  );
}
