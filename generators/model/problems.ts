import type { Node } from 'ts-morph';
import { PurlinError } from '../../src/support/errors.js';
import { pathFrom } from '../app/files.js';

/** Gathers what is wrong with the models, so that one run reports it all. */
export class Problems {
  private readonly lines = new Set<string>();

  constructor(private readonly root: string) {}

  /** Returns nothing, so that a reader can `return problems.add(...)`. */
  add(where: Node | undefined, message: string): undefined {
    this.lines.add(where ? `${this.placeOf(where)}: ${message}` : message);
  }

  placeOf(node: Node): string {
    return `${pathFrom(this.root, node.getSourceFile().getFilePath())}:${node.getStartLineNumber()}`;
  }

  throwIfAny(): void {
    if (this.lines.size > 0) throw new PurlinError([...this.lines, '', 'Nothing was written.'].join('\n'));
  }
}
