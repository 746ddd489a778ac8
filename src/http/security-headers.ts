import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import type { Response } from 'express';
import helmet from 'helmet';

export interface SecurityOptions {
  /** Replaces directives of the policy, for example `{ 'img-src': ["'self'", 'https://images.example.com'] }`. */
  contentSecurityPolicy?: Record<string, string[]>;
}

const STRICT_POLICY = {
  'default-src': ["'self'"],
  'base-uri': ["'none'"],
  'form-action': ["'self'"],
  'frame-ancestors': ["'none'"],
  'img-src': ["'self'", 'data:'],
  'object-src': ["'none'"],
};

/** Helmet's headers, worked out once. */
export class SecurityHeaders {
  private readonly headers: [string, string][];

  constructor({ contentSecurityPolicy }: SecurityOptions = {}) {
    const request = new IncomingMessage(new Socket());
    const response = new ServerResponse(request);
    helmet({
      contentSecurityPolicy: {
        useDefaults: false,
        directives: { ...STRICT_POLICY, ...contentSecurityPolicy },
      },
      referrerPolicy: { policy: 'same-origin' },
      strictTransportSecurity: false,
      xFrameOptions: { action: 'deny' },
    })(request, response, () => undefined);
    this.headers = Object.entries(response.getHeaders()).map(([name, value]) => [name, String(value)]);
  }

  /** A header that the app has set stays as it is. */
  applyTo(response: Response): void {
    response.removeHeader('X-Powered-By');
    for (const [name, value] of this.headers) {
      if (!response.hasHeader(name)) response.setHeader(name, value);
    }
  }
}
