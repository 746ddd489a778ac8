import { PurlinError } from '../support/errors.js';
import { trusted, type Html } from './html.js';

/** What one view or layout hands to the layout directly around it: its body and its sections. */
export class Layer {
  body = '';
  private bodyWasRendered = false;
  private readonly sections = new Map<string, { content: Html; wasRendered: boolean }>();

  constructor(
    private readonly path: string,
    readonly inner?: Layer,
  ) {}

  define(name: string, content: Html): void {
    if (this.has(name)) throw new PurlinError(`The section "${name}" is defined twice. Join the two.`);
    this.sections.set(name.toLowerCase(), { content, wasRendered: false });
  }

  has(name: string): boolean {
    return this.sections.has(name.toLowerCase());
  }

  takeSection(name: string, required: boolean): Html | '' {
    const section = this.sections.get(name.toLowerCase());
    if (!section && !required) return '';
    if (!section) {
      throw new PurlinError(
        `${this.path} has no section "${name}". Add {% call section("${name}") %} to it, or pass required=false here.`,
      );
    }
    if (section.wasRendered) throw new PurlinError(`The section "${name}" is rendered twice.`);
    section.wasRendered = true;
    return section.content;
  }

  takeBody(): Html {
    if (this.bodyWasRendered) throw new PurlinError('renderBody() is called twice.');
    this.bodyWasRendered = true;
    return trusted(this.body);
  }

  /** Content that a layout leaves out would otherwise go missing without a word. */
  checkRenderedBy(layout: string): void {
    if (!this.bodyWasRendered) throw new PurlinError(`The layout ${layout} must call renderBody().`);
    const [name] = [...this.sections].find(([, { wasRendered }]) => !wasRendered) ?? [];
    if (name === undefined) return;
    throw new PurlinError(
      `${this.path} defines the section "${name}", but ${layout} never calls renderSection("${name}").`,
    );
  }
}
