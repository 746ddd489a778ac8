import { existsSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { causesOf } from '../support/errors.js';
import { ViewError } from '../views/view-error.js';

const LINES_AROUND = 5;
const FRAME = /^\s+at (?:async )?(?:.*? \()?((?:file:\/\/|\/|[A-Z]:\\).+?):(\d+):(\d+)\)?$/gm;

interface Frame {
  file: string;
  line: number;
  column: number;
}

export interface SourceExcerpt {
  file: string;
  line: number;
  lines: { number: number; text: string }[];
}

/** The source around the place of an error: in its view, or else in the nearest of the app's own frames. */
export function excerptOf(error: unknown): SourceExcerpt | undefined {
  const place = causesOf(error).find((link) => link instanceof ViewError) ?? framesOf(error).map(originOf)[0];
  if (!place || !existsSync(place.file)) return undefined;
  const lines = readFileSync(place.file, 'utf8')
    .split(/\r?\n/)
    .map((text, index) => ({ number: index + 1, text }))
    .filter(({ number }) => Math.abs(number - place.line) <= LINES_AROUND);
  return { file: place.file, line: place.line, lines };
}

/** The TypeScript behind compiled code, for when Node runs without --enable-source-maps. */
function originOf(frame: Frame): Frame {
  if (!existsSync(`${frame.file}.map`)) return frame;
  const map = new SourceMap(JSON.parse(readFileSync(`${frame.file}.map`, 'utf8')));
  const origin = map.findOrigin(frame.line, frame.column);
  if (!('fileName' in origin)) return frame;
  const file = resolve(dirname(frame.file), origin.fileName);
  return existsSync(file) ? { file, line: origin.lineNumber, column: origin.columnNumber } : frame;
}

/** Only those below the message, which may quote a user's text and so name any file. */
function framesOf(error: unknown): Frame[] {
  const { stack = '', message = '' } = (error ?? {}) as Partial<Error>;
  const start = stack.indexOf(message);
  if (start < 0) return [];
  return [...stack.slice(start + message.length).matchAll(FRAME)]
    .map(([, path, line, column]) => ({
      file: path.startsWith('file:') ? fileURLToPath(path) : path,
      line: Number(line),
      column: Number(column),
    }))
    .filter(({ file }) => !file.includes('node_modules') && /\.[cm]?[jt]s$/.test(file));
}
