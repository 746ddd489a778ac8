import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';
import { failureOf } from '../databases/databases.js';
import { contention, isUnavailable, outage } from '../databases/outages.js';
import { causesOf } from '../support/errors.js';
import { t } from '../support/translate.js';

const TITLES: Partial<Record<number, () => string>> = {
  400: () => t('Bad Request'),
  401: () => t('Sign in to continue'),
  403: () => t('Not allowed'),
  404: () => t('Page not found'),
  405: () => t('Method Not Allowed'),
  409: () => t('Conflict'),
  412: () => t('Precondition Failed'),
  413: () => t('Payload Too Large'),
  415: () => t('Unsupported Media Type'),
  422: () => t('Unprocessable Entity'),
  429: () => t('Too Many Requests'),
  500: () => t('Something went wrong'),
  503: () => t('Service Unavailable'),
};

/** The status of the outermost HTTP error in the chain, and its message if that is meant for the client. */
export function statusOf(error: unknown): { status: number; message?: string } {
  for (const link of causesOf(error)) {
    if (link instanceof HttpException) {
      const status = link.getStatus();
      const { message = link.message } = link.getResponse() as { message?: unknown };
      return { status, message: status === 500 ? undefined : [message].flat().join(' ') };
    }
    if (isUnavailable(link)) return statusOf(outage(link));
    if (failureOf(link)?.kind === 'contended') return statusOf(contention(link));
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
  return TITLES[status]?.() ?? t(STATUS_CODES[status] ?? 'Error');
}
