import express, { type NextFunction, type Request, type RequestHandler, type Response } from 'express';
import { pastLimit, type BodyLimits } from './body-limits.js';
import { readMultipart } from './multipart.js';
import { Uploads } from './uploads.js';

const MEGABYTE = 1024 * 1024;

export type FormBody = Record<string, string | string[]>;

/** Reads forms and JSON. A form's names stay as they were posted: the binder gives `lines[0].price` its meaning. */
export class BodyReader {
  readonly limits: Required<BodyLimits>;
  private readonly readJson: RequestHandler;
  private readonly readText: RequestHandler;

  constructor({
    bodyBytes = 4 * MEGABYTE,
    fields = 50_000,
    uploadBytes = 100 * MEGABYTE,
    files = 1000,
  }: BodyLimits = {}) {
    this.limits = { bodyBytes, fields, uploadBytes, files };
    this.readJson = express.json({ limit: bodyBytes, type: ['json', '+json'] });
    this.readText = express.text({ limit: bodyBytes, type: 'urlencoded' });
  }

  read(request: Request, response: Response, next: NextFunction): void {
    if (request.is('multipart/form-data')) return this.readWithFiles(request, response, next);
    const isForm = Boolean(request.is('urlencoded'));
    (isForm ? this.readText : this.readJson)(request, response, (error?: unknown) => {
      if ((error as { type?: string } | undefined)?.type === 'entity.too.large')
        return next(pastLimit('bodyBytes', this.limits));
      if (error || !isForm || typeof request.body !== 'string') return next(error);
      const pairs = new URLSearchParams(request.body);
      if (pairs.size > this.limits.fields) return next(pastLimit('fields', this.limits));
      request.body = formBodyOf(pairs);
      next();
    });
  }

  private readWithFiles(request: Request, response: Response, next: NextFunction): void {
    const uploads = Uploads.of(request);
    readMultipart(request, uploads, this.limits).then(
      (pairs) => {
        uploads.removeAfter(response);
        request.body = formBodyOf(pairs);
        next();
      },
      (error: unknown) => uploads.remove().then(() => next(error)),
    );
  }
}

export function formBodyOf(pairs: Iterable<[string, string]>): FormBody {
  const body = Object.create(null) as FormBody;
  for (const [name, value] of pairs) {
    const earlier = body[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else body[name] = earlier === undefined ? value : [earlier, value];
  }
  return body;
}
