import type { ActionContext } from '../context/action-context.js';
import { DeferredResult } from '../pipeline/deferred-result.js';
import { status, type ActionResult } from '../results/action-result.js';
import { FileResult } from '../results/file-result.js';
import { viewNameOf } from '../views/view-paths.js';
import { Printer, type PrintedFile, type PrintOptions } from './printer.js';

type Options = PrintOptions & { download?: boolean };

/** A document that is still to be printed. An action can return it, and a mail can attach it. */
export class PdfDocument extends DeferredResult {
  /** @internal */
  constructor(
    readonly model: unknown,
    readonly options: Options,
  ) {
    super('pdf', (context) => answer(context, model, options));
  }
}

/** @internal */
export class PrintedResult extends FileResult {
  constructor(
    { bytes, name, type }: PrintedFile,
    inline: boolean,
    /** For a test to read the document's text from. */
    readonly markup: string,
  ) {
    super(bytes, { name, type, inline });
  }
}

/**
 * A PDF document: the view, inside the `_letterhead` layout. The browser shows it, or with `download`, saves it.
 *
 * @example
 * \@Get(':id/print.pdf')
 * print(\@FromRecord(Invoice) invoice: Invoice) {
 *   return pdf(invoice);
 * }
 */
export function pdf(model?: unknown, options: Options = {}): PdfDocument {
  return new PdfDocument(model, options);
}

async function answer(context: ActionContext, model: unknown, options: Options): Promise<ActionResult> {
  // A document that nobody waits for any more gives up its turn.
  const gone = new AbortController();
  context.response.once('close', () => gone.abort());
  const { name = viewNameOf(context.action), download } = options;
  const press = await context.get(Printer).press();
  const document = await press.write(model, { ...options, name }, context);
  try {
    return new PrintedResult(await press.set(document, gone.signal), !download, document.markup);
  } catch (error) {
    if (gone.signal.aborted && error === gone.signal.reason) return status(204);
    throw error;
  }
}
