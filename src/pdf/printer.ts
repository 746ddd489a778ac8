import { Inject, Injectable } from '@nestjs/common';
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
}

/**
 * Makes PDF documents from views, with or without a request.
 *
 * @example
 * const { name, bytes } = await this.printer.print(invoice);
 */
@Injectable()
export class Printer {
  private loading?: Promise<Press>;

  /** @internal */
  constructor(
    private readonly services: Services,
    @Inject(PDF_OPTIONS) private readonly options: PdfOptions,
  ) {}

  /** A record's view is looked for beside its pages. The document shows what the current actor may read. */
  async print(model: unknown, options: PrintOptions & { signal?: AbortSignal } = {}): Promise<PrintedFile> {
    const press = await this.press();
    return press.set(await press.write(model, options), options.signal);
  }

  /** @internal */
  press(): Promise<Press> {
    return (this.loading ??= import('./press.js').then(
      ({ Press }) => new Press(this.services, this.options),
    ));
  }

  /** @internal */
  async onApplicationShutdown(): Promise<void> {
    await (await this.loading)?.close();
  }
}
