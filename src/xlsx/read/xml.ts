import { Parser } from 'saxen';
import { yielder } from '../../support/yielder.js';
import type { Archive } from './archive.js';
import { damaged } from './workbook-error.js';

const DEEPEST = 100;
/** Far more than any tag or cell has. The parser reads an unfinished one again with each piece. */
const LONGEST_TOKEN = 1024 * 1024;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Values are as written: `decoded` gives the text of one. */
export type Attributes = Record<string, string | undefined>;

/** Names come without their prefixes, which programs choose freely. */
export interface XmlHandler {
  open(name: string, attributes: () => Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Parses a part, and gives the handler back after each piece, so that the caller can take what was found, or stop. */
export async function* parseInSteps<H extends XmlHandler>(
  archive: Archive,
  path: string,
  handler: H,
): AsyncGenerator<H> {
  let depth = 0;
  let sinceTag = 0;
  const refuse = (): never => {
    throw damaged();
  };
  const parser = new Parser()
    .on('openTag', (name, attributes) => {
      sinceTag = 0;
      if (++depth > DEEPEST) refuse();
      handler.open(name.slice(name.indexOf(':') + 1), attributes);
    })
    .on('closeTag', (name) => {
      depth--;
      handler.close?.(name.slice(name.indexOf(':') + 1));
    })
    .on('text', (text) => handler.text?.(decoded(withPlainBreaks(text))))
    .on('cdata', (text) => handler.text?.(withPlainBreaks(text)))
    // No workbook declares a document type, and so none has entities of its own.
    .on('attention', refuse)
    .on('error', refuse);
  for await (const piece of wholeTags(archive, path)) {
    sinceTag += piece.length;
    parser.write(piece);
    if (sinceTag > LONGEST_TOKEN) refuse();
    yield handler;
  }
  parser.end();
}

export async function parse(archive: Archive, path: string, handler: XmlHandler): Promise<void> {
  const steps = parseInSteps(archive, path, handler);
  while (!(await steps.next()).done);
}

/** A part's text in pieces that end before a `<`, so that none ends inside a tag. */
export async function* wholeTags(archive: Archive, path: string): AsyncGenerator<string> {
  const yieldIfDue = yielder();
  let rest = '';
  for await (const text of archive.text(path)) {
    const end = text.lastIndexOf('<');
    if (end >= 0) yield rest + text.slice(0, end);
    rest = end >= 0 ? text.slice(end) : rest + text;
    if (rest.length > LONGEST_TOKEN) throw damaged();
    await yieldIfDue();
  }
  yield rest;
}

/** The parser's own decoding breaks characters past U+FFFF. */
export function decoded(text = ''): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, (_entity, number, name) => {
    const code = Number(`0${number}`);
    return name ? ENTITIES[name] : code <= 0x10ffff ? String.fromCodePoint(code) : '\uFFFD';
  });
}

/** A workbook spells what XML cannot hold as `_x000D_`. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_escape, code) => String.fromCharCode(parseInt(code, 16)));
}

export function isTrue(value?: string): boolean {
  return value === '1' || value === 'true';
}

function withPlainBreaks(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}
