import { HttpException } from '@nestjs/common';
import { WsException } from '@nestjs/websockets';

/** Nest would tell a client that a repository's refusal was an internal error. */
export function asWsException(error: unknown): unknown {
  if (!(error instanceof HttpException) || error.getStatus() >= 500) return error;
  return new WsException({ status: 'error', statusCode: error.getStatus(), message: error.message });
}
