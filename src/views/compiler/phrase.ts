import { escape } from '../html.js';

/** One `{{ t("Edit {name}", name=…) }}` of a view. It is translated, split and escaped once, not for each row. */
export class Phrase {
  private messages?: ReadonlyMap<string, string>;
  private start = '';
  private rest: { position: number; markup: string }[] = [];

  constructor(
    private readonly text: string,
    private readonly names: readonly string[],
  ) {}

  /** `values` are in the order of the names. */
  markup(messages: ReadonlyMap<string, string>, values: readonly unknown[]): string {
    if (messages !== this.messages) this.translate(messages);
    let whole = this.start;
    for (const { position, markup } of this.rest) whole += escape(String(values[position])) + markup;
    return whole;
  }

  private translate(messages: ReadonlyMap<string, string>): void {
    const [start, ...rest] = (messages.get(this.text) ?? this.text).split(/(\{[^{}]*\})/);
    const parts = [{ position: -1, markup: escape(start) }];
    for (const [index, part] of rest.entries()) {
      const position = index % 2 === 0 ? this.names.lastIndexOf(part.slice(1, -1)) : -1;
      if (position >= 0) parts.push({ position, markup: '' });
      else parts[parts.length - 1].markup += escape(part);
    }
    [this.messages, this.start, this.rest] = [messages, parts[0].markup, parts.slice(1)];
  }
}
