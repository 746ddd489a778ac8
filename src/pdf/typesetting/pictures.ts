import { inflateSync } from 'node:zlib';
import drawSvg from '@pdfmake/svg-to-pdfkit';
import { DomUtils, parseDocument } from 'htmlparser2';
import { messageOf } from '../../support/errors.js';
import type { Block } from './blocks.js';
import { solid } from './boxes.js';
import type { Canvas } from './canvas.js';
import type { Picture } from './protocol.js';
import { BODY, lengthOf, offsetFor, type Style } from './style.js';

/** A PNG has to be unpacked, at up to 8 bytes for each. */
const MOST_PIXELS = 25_000_000;

interface Drawing {
  /** In CSS pixels. */
  width: number;
  height: number;
  draw(x: number, y: number, width: number, height: number): void;
}

/** What PDFKit makes of a PNG or a JPEG. */
interface OpenImage {
  width: number;
  height: number;
  orientation?: number;
  /** Of a PNG. */
  imgData?: Uint8Array;
}

const drawings = new WeakMap<Picture, Drawing | string>();

/** An `<img>`, in its own proportions and no larger than its room; or else why it cannot be printed. */
export function picture(attributes: Record<string, string>, style: Style, canvas: Canvas): Block | string {
  const given = canvas.manuscript.pictures.get(attributes.src);
  if (!given) return 'only pictures from asset(), theme() and fileUrl() are loaded';
  if (!drawings.has(given)) drawings.set(given, open(given, canvas));
  const drawing = drawings.get(given) as Drawing | string;
  if (typeof drawing === 'string') return drawing;

  const { paper } = canvas;
  const [ratio, tallest] = [drawing.width / drawing.height, (paper.height - 2 * paper.margin) * 0.6];
  const widthIn = (room: number): number => {
    const wanted = [lengthOf(attributes.width, room), (lengthOf(attributes.height, tallest) ?? 0) * ratio];
    const bounds = wanted.filter((width) => Boolean(width)) as number[];
    return Math.min(room, tallest * ratio, ...(bounds.length > 0 ? bounds : [drawing.width * 0.75]));
  };
  const widest = widthIn(paper.width);
  return {
    narrowest: Math.min(widest, 60),
    widest,
    before: 2,
    after: 2,
    layOut(room) {
      const width = widthIn(room);
      return solid(width / ratio, (x, y) =>
        drawing.draw(x + offsetFor(style, room - width), y, width, width / ratio),
      );
    },
  };
}

function open({ bytes, isSvg }: Picture, canvas: Canvas): Drawing | string {
  try {
    const drawing = isSvg ? openSvg(Buffer.from(bytes).toString(), canvas) : openImage(bytes, canvas);
    return drawing.width > 0 && drawing.height > 0 ? drawing : 'it has no size';
  } catch (error) {
    return `it must be a sound PNG or JPEG, or an SVG in assets/ (${messageOf(error)})`;
  }
}

function openImage(bytes: Uint8Array, { document }: Canvas): Drawing {
  const image = (document as unknown as { openImage(source: Uint8Array): OpenImage }).openImage(bytes);
  const { width, height, orientation = 1, imgData } = image;
  if (imgData) {
    if (width * height > MOST_PIXELS) throw new Error(`a PNG can have ${MOST_PIXELS / 1e6} million pixels`);
    // PDFKit unpacks it only while it draws, and without a limit.
    inflateSync(imgData, { maxOutputLength: (width * 8 + 8) * (height + 8) });
  }
  return {
    ...(orientation > 4 ? { width: height, height: width } : { width, height }),
    draw: (x, y, across, down) => document.image(image as never, x, y, { width: across, height: down }),
  };
}

function openSvg(source: string, canvas: Canvas): Drawing {
  const { children } = parseDocument(source, { xmlMode: true });
  const { viewBox, ...size } = DomUtils.findOne(({ name }) => name === 'svg', children)?.attribs ?? {};
  const [width, height] = (
    viewBox
      ?.trim()
      .split(/[\s,]+/)
      .slice(2) ?? [size.width, size.height]
  ).map(parseFloat);
  return {
    width,
    height,
    draw(x, y, across, down) {
      const { document, fonts } = canvas;
      document
        .save()
        .translate(x, y)
        .scale(across / width, down / height);
      // It would keep a width and a height of its own, whatever its room.
      const unsized = source.replace(/<svg\b[^>]*>/, (tag) =>
        tag.replace(/\s(width|height)\s*=\s*("[^"]*"|'[^']*')/g, ''),
      );
      drawSvg(document, unsized, 0, 0, {
        width,
        height,
        assumePt: true,
        imageCallback: (link) => (link.startsWith('data:') ? link : ''),
        fontCallback: (_family, bold, italic) => fonts.find('a', { ...BODY, bold, italic }) as never,
        warningCallback: (warning) =>
          canvas.problems.add(`A part of an SVG picture is not printed: ${warning}`),
      });
      document.restore();
    },
  };
}
