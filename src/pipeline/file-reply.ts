import { createReadStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { basename, extname, resolve, sep } from 'node:path';
import { finished, Readable } from 'node:stream';
import { NotFoundException, StreamableFile } from '@nestjs/common';
import type { RequestState } from '../context/request-state.js';
import { reportError } from '../errors/error-log.js';
import { rangeOf } from '../http/ranges.js';
import { emptyReply, type Reply } from '../http/reply.js';
import type { FileResult } from '../results/file-result.js';
import { Settings } from '../settings/settings.js';
import { inBackground } from '../support/background.js';
import { t } from '../support/translate.js';
import type { ByteRange } from '../support/types.js';

interface Content {
  /** Unknown for a stream. */
  size?: number;
  modified?: string;
  open(range?: ByteRange): Readable;
}

export async function fileReply(
  state: RequestState,
  { source, options, extent }: FileResult,
): Promise<Reply> {
  const { request, response } = state;
  const content = await contentOf(source, state.services.get(Settings).root, options.root);
  const size = content.size ?? extent?.size;
  const range = content.size === undefined ? extent?.range : rangeOf(request, content.size, content.modified);
  if (range === 'unsatisfiable') return emptyReply(416, { 'Content-Range': `bytes */${size}` });

  const name = safeName(options.name ?? (typeof source === 'string' ? basename(source) : 'download'));
  response.attachment(name).type(options.type ?? (extname(name) || 'bin'));
  // Express works these out on the response, where they must not stay if an error page takes the file's place.
  const [disposition, type] = ['Content-Disposition', 'Content-Type'].map((header) => {
    const value = String(response.getHeader(header));
    response.removeHeader(header);
    return value;
  });
  const headers: Reply['headers'] = {
    'Content-Type': type,
    'Content-Disposition': options.inline ? disposition.replace('attachment', 'inline') : disposition,
    // Whatever the file holds, it runs no script and has no origin.
    'Content-Security-Policy': "sandbox; default-src 'none'; style-src 'unsafe-inline'",
  };
  if (content.modified) headers['Last-Modified'] = content.modified;
  if (size !== undefined) {
    headers['Accept-Ranges'] = 'bytes';
    headers['Content-Length'] = String(range ? range.end - range.start + 1 : size);
  }
  if (range) headers['Content-Range'] = `bytes ${range.start}-${range.end}/${size}`;

  const stream = content.open(range);
  // Piping alone would leave the file open when the client goes away, or when the reply is never sent.
  finished(response, () => stream.destroy());
  // Cutting the connection is the only way left to say that a download is incomplete.
  const body = new StreamableFile(stream).setErrorHandler((error) => {
    inBackground(reportError(state, error));
    response.destroy();
  });
  return { status: range ? 206 : 200, headers, body };
}

async function contentOf(source: FileResult['source'], appRoot: string, root?: string): Promise<Content> {
  if (source instanceof Readable) return { open: () => source };
  if (typeof source !== 'string') {
    const bytes = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
    return {
      size: bytes.length,
      open: (range) => Readable.from([range ? bytes.subarray(range.start, range.end + 1) : bytes]),
    };
  }
  try {
    const folder = await realpath(resolve(appRoot, root ?? '.'));
    const path = await realpath(resolve(folder, source));
    const stats = await stat(path);
    if (stats.isFile() && (root === undefined || path.startsWith(folder + sep))) {
      return {
        size: stats.size,
        modified: stats.mtime.toUTCString(),
        open: (range) => createReadStream(path, range),
      };
    }
  } catch (error) {
    if (!/^(ENOENT|ENOTDIR|ENAMETOOLONG|ERR_INVALID_ARG_VALUE)$/.test((error as { code: string }).code))
      throw error;
  }
  throw new NotFoundException(t('There is no such file.'));
}

/** No folders, control characters, or marks that turn the text around and so disguise an extension. */
function safeName(name: string): string {
  return name.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\:]/gu, '_').replace(/^\.+/, '') || 'download';
}
