import { PayloadTooLargeException } from '@nestjs/common';
import express, { type NextFunction, type Request, type RequestHandler, type Response } from 'express';

export interface BodyLimits {
  /** Of a form or a JSON body, without its files. Default: 4 MB. */
  bodyBytes?: number;
  /** Values in one form. Default: 50,000. */
  fields?: number;
}

export type FormBody = Record<string, string | string[]>;

/** Reads forms and JSON. A form's names stay as they were posted: the binder gives `lines[0].price` its meaning. */
export class BodyReader {
  readonly limits: Required<BodyLimits>;
  private readonly readJson: RequestHandler;
  private readonly readText: RequestHandler;

  constructor({ bodyBytes = 4 * 1024 * 1024, fields = 50_000 }: BodyLimits = {}) {
    this.limits = { bodyBytes, fields };
    this.readJson = express.json({ limit: bodyBytes, type: ['json', '+json'] });
    this.readText = express.text({ limit: bodyBytes, type: 'urlencoded' });
  }

  read(request: Request, response: Response, next: NextFunction): void {
    const isForm = Boolean(request.is('urlencoded'));
    (isForm ? this.readText : this.readJson)(request, response, (error?: unknown) => {
      if ((error as { type?: string } | undefined)?.type === 'entity.too.large') return next(this.tooLarge());
      if (error || !isForm || typeof request.body !== 'string') return next(error);
      const pairs = new URLSearchParams(request.body);
      if (pairs.size > this.limits.fields) return next(this.tooManyFields());
      request.body = formBodyOf(pairs);
      next();
    });
  }

  tooLarge(): Error {
    return new PayloadTooLargeException(
      `The request is larger than ${this.limits.bodyBytes} bytes (limits.bodyBytes).`,
    );
  }

  tooManyFields(): Error {
    return new PayloadTooLargeException(
      `The form has more than ${this.limits.fields} fields (limits.fields).`,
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
