import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';
import { isLostConnection, outage } from '../data/outages.js';
import { causesOf } from '../support/errors.js';
import { t } from '../support/translate.js';

/** The status of the outermost HTTP error in the chain, and its message if that is meant for the client. */
export function statusOf(error: unknown): { status: number; message?: string } {
  for (const link of causesOf(error)) {
    if (link instanceof HttpException) {
      const status = link.getStatus();
      const { message = link.message } = link.getResponse() as { message?: unknown };
      return { status, message: status === 500 ? undefined : [message].flat().join(' ') };
    }
    if (isLostConnection(link)) return statusOf(outage(link));
    // As Express and its middleware throw them.
    const { expose, statusCode, message } = (link ?? {}) as {
      expose?: unknown;
      statusCode?: unknown;
      message?: string;
    };
    if (typeof expose === 'boolean' && typeof statusCode === 'number') {
      return { status: statusCode, message: expose ? message : undefined };
    }
  }
  return { status: 500 };
}

export function titleOfStatus(status: number): string {
  if (status === 401) return t('Sign in to continue');
  if (status === 403) return t('Not allowed');
  if (status === 404) return t('Page not found');
  if (status === 500) return t('Something went wrong');
  return t(STATUS_CODES[status] ?? 'Error');
}
