import { Transform } from 'node:stream';
import { BadRequestException } from '@nestjs/common';
import busboy, { type Busboy } from 'busboy';
import type { Request } from 'express';
import { messageOf } from '../support/errors.js';
import type { Limits } from '../support/default-limits.js';
import { pastLimit } from '../support/limits.js';
import type { Uploads } from './uploads.js';

/** For the boundary and the headers of one part. */
const PART_BYTES = 256;

/** Gives a multipart form's text values, once its files are in `uploads`. */
export function readMultipart(
  request: Request,
  uploads: Uploads,
  limits: Limits,
): Promise<[string, string][]> {
  return new Promise((resolve, reject) => {
    const mostBytes = limits.uploadBytes + limits.bodyBytes + (limits.fields + limits.files) * PART_BYTES;
    if (Number(request.headers['content-length']) > mostBytes) throw pastLimit('uploadBytes', limits);
    const parser = parserFor(request, limits);
    const pairs: [string, string][] = [];
    const used = { bodyBytes: 0, fields: 0, uploadBytes: 0, files: 0 };
    let hasFailed = false;

    const fail = (error: unknown): void => {
      hasFailed = true;
      reject(error);
      // The rest is dropped as it comes: a browser shows no answer until it has sent everything.
      request.unpipe(parser).resume();
      process.nextTick(() => parser.destroy());
    };
    const spend = (limit: keyof typeof used, amount: number): boolean => {
      if (!hasFailed && (used[limit] += amount) > limits[limit]) fail(pastLimit(limit, limits));
      return !hasFailed;
    };

    parser.on('field', (name = '', value: string | undefined, { valueTruncated }) => {
      if (value === undefined) return fail(malformed(`the field "${name}" has an unknown character set`));
      const bytes = valueTruncated ? Infinity : Buffer.byteLength(name + value);
      if (spend('fields', 1) && spend('bodyBytes', bytes)) pairs.push([name, value]);
    });
    parser.on('file', (field = '', content, { filename, mimeType }) => {
      const counted = new Transform({
        transform: (chunk: Buffer, _encoding, done) =>
          done(null, spend('uploadBytes', chunk.length) ? chunk : undefined),
      });
      content.on('error', () => counted.end());
      // A file control that was left empty sends a part with no name.
      if (!filename || !spend('files', 1)) return void content.resume();
      uploads.receive(field, content.pipe(counted), fileNameOf(filename), mimeType).catch(fail);
    });
    parser.on('error', (error) => fail(malformed(messageOf(error))));
    parser.on('finish', () => {
      uploads
        .complete()
        .then(() => resolve(withNamesOf(uploads, pairs)))
        .catch(fail);
    });

    let bytes = 0;
    request.on('data', ({ length }: Buffer) => {
      if (!hasFailed && (bytes += length) > mostBytes) fail(pastLimit('uploadBytes', limits));
    });
    request.on('close', () => request.complete || fail(malformed('the sender hung up')));
    request.pipe(parser);
  });
}

/** The binder finds rows and embedded values by their names, and a file may be all that is posted of one. */
function withNamesOf({ fields }: Uploads, pairs: [string, string][]): [string, string][] {
  const named = new Set(pairs.map(([name]) => name));
  return [...pairs, ...fields.filter((name) => !named.has(name)).map((name): [string, string] => [name, ''])];
}

function parserFor({ headers }: Request, { bodyBytes }: Limits): Busboy {
  try {
    return busboy({ headers, defParamCharset: 'utf8', limits: { fieldSize: bodyBytes + 1 } });
  } catch (error) {
    throw malformed(messageOf(error));
  }
}

/** Browsers send a quotation mark as %22. */
function fileNameOf(sent: string): string {
  return sent.replaceAll('%22', '"').replace(/\p{Cc}/gu, '') || 'file';
}

function malformed(reason: string): Error {
  return new BadRequestException(`The multipart form cannot be read: ${reason}.`);
}
