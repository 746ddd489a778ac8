import { PurlinError } from '../../src/support/errors.js';
import { flagText } from './names.js';

/** A way out: when it is the right one, such as "If it was renamed", and the flag that takes it. */
export type Way = [when: string, flag: string, ...values: string[]];

/** Why no migration can be written yet. */
export class Refusals {
  private readonly texts: string[] = [];

  /** With the `command` that was run, each way out is a whole command. */
  constructor(private readonly command?: string) {}

  add(problem: string, ways: Way[] = []): void {
    const lines = ways.map(([when, flag, ...values]) => {
      const text = values.map((value) => flagText(flag, value)).join(' ') || flag;
      return this.command ? `${when}, run: ${this.command} ${text}` : `${when}, add: ${text}`;
    });
    this.texts.push([problem, ...lines].join('\n    '));
  }

  throwIfAny(): void {
    if (this.texts.length === 0) return;
    const several =
      this.command && this.texts.length > 1 ? ['One command may have the flags for all of these.'] : [];
    throw new PurlinError(['No migration was written.', ...this.texts, ...several].join('\n  '));
  }
}
