import type { Request } from 'express';
import type { ByteRange } from '../support/types.js';

/**
 * The part of a file that a request asks for. Several ranges, a malformed one, or one of an older version get the
 * whole file. `version` is what `If-Range` must say: the file's ETag or its Last-Modified.
 */
export function rangeOf(
  request: Request,
  size: number,
  version?: string,
): ByteRange | 'unsatisfiable' | undefined {
  const [header = '', ifRange] = [request.get('Range'), request.get('If-Range')];
  if (!/^bytes=[\d\s,-]+$/.test(header) || (ifRange !== undefined && ifRange !== version)) return undefined;
  // Express refuses to give the last 100 bytes of a shorter file, where HTTP gives all of it.
  if ([...header.matchAll(/[=,]\s*-\s*(\d+)/g)].some(([, last]) => Number(last) > size))
    return size > 0 ? { start: 0, end: size - 1 } : undefined;
  const ranges = request.range(size, { combine: true });
  if (ranges === -1) return 'unsatisfiable';
  return typeof ranges === 'object' && ranges.length === 1 ? ranges[0] : undefined;
}
