import { PurlinError } from '../../src/support/errors.js';
import { flagText } from './names.js';

/** A way out: when it is the right one, such as "If it was renamed", and the flag that takes it. */
export type Way = [when: string, flag: string, value?: string];

/** Why no migration can be written yet. */
export class Refusals {
  private readonly texts: string[] = [];

  /** With the `command` that was run, each way out is a whole command. */
  constructor(private readonly command?: string) {}

  add(problem: string, ways: Way[] = []): void {
    const lines = ways.map(([when, flag, value]) => {
      const text = value === undefined ? flag : flagText(flag, value);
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
