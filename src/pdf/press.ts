import { resolve } from 'node:path';
import { Logger } from '@nestjs/common';
import type { PageContext } from '../context/action-context.js';
import { parametersOf } from '../context/parameters.js';
import type { Action } from '../routing/action.js';
import { originOf } from '../routing/origin.js';
import { RouteTable } from '../routing/route-table.js';
import { Settings } from '../settings/settings.js';
import type { Services } from '../support/services.js';
import { Assets } from '../views/assets.js';
import { StandalonePage } from '../views/standalone-page.js';
import { accentOnWhite } from '../views/theme/accent.js';
import type { PdfOptions } from './options.js';
import type { PrintedFile, PrintOptions } from './printer.js';
import { Typesetter } from './typesetter.js';
import type { Manuscript, PdfFont, Picture } from './typesetting/protocol.js';

const LETTERHEAD = '_letterhead';

/** Where Letter is the usual paper. */
const LETTER_REGIONS = 'US CA MX CL CO VE PH PR CR GT PA DO SV NI BZ'.split(' ');
const LONGEST_NAME = 100;

/** Plain data, which a job can keep. */
export interface UnsetDocument {
  markup: string;
  pictures: [string, Picture][];
  fileName?: string;
}

const logger = new Logger('Printer');

/** Takes a document from its view to its bytes. It is loaded with the first one. */
export class Press {
  private readonly typesetter: Typesetter;

  constructor(
    private readonly services: Services,
    private readonly options: PdfOptions,
  ) {
    this.typesetter = new Typesetter(options);
  }

  /** Runs the view. That is quick, and is all that depends on the actor and the records. */
  async write(
    model: unknown,
    { name = 'print', data, fileName }: PrintOptions,
    context?: PageContext,
  ): Promise<UnsetDocument> {
    const { services } = this;
    const origin = (): string => originOf(services) ?? '';
    const page = new StandalonePage(services, context ?? { action: this.actionShowing(model) }, {
      layout: LETTERHEAD,
      origin,
    });
    const markup = await page.render(name, model, data);
    return { markup, pictures: [...(await page.picturesIn(markup))], fileName };
  }

  async set({ markup, pictures, fileName }: UnsetDocument, signal?: AbortSignal): Promise<PrintedFile> {
    const manuscript = { ...this.defaults(), markup, pictures: new Map(pictures) };
    const { bytes, title, warnings } = await this.typesetter.set(manuscript, signal);
    for (const warning of warnings) logger.warn(`In the document "${title}": ${warning}`);
    return {
      name: fileName === undefined ? `${nameFrom(title) || 'document'}.pdf` : nameFrom(fileName),
      type: 'application/pdf',
      bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength),
    };
  }

  close(): Promise<void> {
    return this.typesetter.close();
  }

  /** The one that prints such records, or else any that shows one. */
  private actionShowing(model: unknown): Action | undefined {
    const showing = this.services
      .get(RouteTable)
      .actions.filter((action) =>
        parametersOf(action).some(({ shows }) => shows?.as === 'record' && model instanceof shows.type),
      );
    return showing.find(({ paths }) => paths[0].endsWith('.pdf')) ?? showing[0];
  }

  private defaults(): Omit<Manuscript, 'markup' | 'pictures'> {
    const { root, locale } = this.services.get(Settings);
    const { font, fallbackFonts = [] } = this.options;
    const found = (given: string | PdfFont): PdfFont => {
      const faces = Object.entries(typeof given === 'string' ? { regular: given } : given);
      return Object.fromEntries(faces.map(([face, path]) => [face, path && resolve(root, path)])) as PdfFont;
    };
    return {
      font: font === undefined ? undefined : found(font),
      fallbackFonts: fallbackFonts.map(found),
      paper: LETTER_REGIONS.includes(new Intl.Locale(locale).region ?? '') ? 'Letter' : 'A4',
      accent: accentOnWhite(this.services.get(Assets).theme.accent),
    };
  }
}

/** Without what a file system or a mail program would stumble over. */
function nameFrom(title: string): string {
  const plain = title.replace(/[\p{C}/\\:*?"<>|]+/gu, '-');
  return [...plain]
    .slice(0, LONGEST_NAME)
    .join('')
    .replace(/^[.\s]+|[.\s]+$/g, '');
}
