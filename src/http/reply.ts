import type { StreamableFile } from '@nestjs/common';

/** A finished answer that has not been sent yet, so that filters, the cache and the session can still act. */
export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string | StreamableFile;
}

export function textReply(status: number, type: string, body: string): Reply {
  return { status, headers: { 'Content-Type': `${type}; charset=utf-8` }, body };
}

export function emptyReply(status: number, headers: Record<string, string> = {}): Reply {
  return { status, headers: { 'Content-Type': 'text/plain; charset=utf-8', ...headers }, body: '' };
}
