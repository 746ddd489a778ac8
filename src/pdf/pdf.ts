import { DeferredResult } from '../pipeline/deferred-result.js';
import { status, type ActionResult } from '../results/action-result.js';
import { FileResult } from '../results/file-result.js';
import { viewNameOf } from '../views/view-paths.js';
import { Printer, type PrintedFile, type PrintOptions } from './printer.js';

/** What a test reads a document's text from. */
export class PdfResult extends FileResult {
  constructor(
    readonly printed: PrintedFile,
    inline: boolean,
  ) {
    super(printed.bytes, { name: printed.name, type: printed.type, inline });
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
export function pdf(model?: unknown, options: PrintOptions & { download?: boolean } = {}): ActionResult {
  return new DeferredResult('pdf', async (context) => {
    const { name = viewNameOf(context.action), download } = options;
    // A document that nobody waits for any more gives up its turn.
    const gone = new AbortController();
    context.response.once('close', () => gone.abort());
    try {
      const printed = await context
        .get(Printer)
        .printFor(context, model, { ...options, name, signal: gone.signal });
      return new PdfResult(printed, !download);
    } catch (error) {
      if (gone.signal.aborted && error === gone.signal.reason) return status(204);
      throw error;
    }
  });
}
