import { Inject, Injectable } from '@nestjs/common';
import type { PageContext } from '../context/action-context.js';
import { Services } from '../support/services.js';
import { PDF_OPTIONS, type PdfOptions } from './options.js';
import type { Press } from './press.js';

export interface PrintOptions {
  /** Of the view. Default: the action's name in `pdf()`, and `print` in `Printer`. */
  name?: string;
  /** More variables for the view, beside `model`. */
  data?: Record<string, unknown>;
  /** Default: the document's title, and `.pdf`. */
  fileName?: string;
}

/** A document, as a mail's `attachments` and `Files.add` take it. */
export interface PrintedFile {
  name: string;
  type: 'application/pdf';
  bytes: Buffer;
  /** @internal The HTML that it was set from. */
  markup?: string;
}

/**
 * Makes PDF documents from views, with or without a request.
 *
 * @example
 * const { name, bytes } = await this.printer.print(invoice);
 */
@Injectable()
export class Printer {
  private press?: Promise<Press>;

  /** @internal */
  constructor(
    private readonly services: Services,
    @Inject(PDF_OPTIONS) private readonly options: PdfOptions,
  ) {}

  /** A record's view is looked for beside its pages. The document shows what the current actor may read. */
  async print(model: unknown, options: PrintOptions & { signal?: AbortSignal } = {}): Promise<PrintedFile> {
    const { markup: _, ...file } = await this.printFor(undefined, model, options);
    return file;
  }

  /** @internal */
  async printFor(
    context: PageContext | undefined,
    model: unknown,
    options: PrintOptions & { signal?: AbortSignal },
  ): Promise<PrintedFile> {
    this.press ??= import('./press.js').then(({ Press }) => new Press(this.services, this.options));
    return (await this.press).print(context, model, options);
  }

  /** @internal */
  async onApplicationShutdown(): Promise<void> {
    await (await this.press)?.close();
  }
}
