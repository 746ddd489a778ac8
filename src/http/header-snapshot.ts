import type { OutgoingHttpHeaders } from 'node:http';
import type { Response } from 'express';

/** Lets an error page start clean, without the headers and cookies of the answer that failed. */
export class HeaderSnapshot {
  private readonly headers: OutgoingHttpHeaders;

  constructor(private readonly response: Response) {
    this.headers = response.getHeaders();
  }

  restore(): void {
    const { response, headers } = this;
    if (response.headersSent) return;
    for (const name of response.getHeaderNames()) {
      const value = headers[name];
      if (value === undefined) response.removeHeader(name);
      else response.setHeader(name, value);
    }
  }
}
