import { createServer, IncomingMessage, ServerResponse } from 'node:http';
import { ExpressAdapter } from '@nestjs/platform-express';
import type { Express } from 'express';

/** Express gives each request and response a new prototype, which makes V8 slow on them. Here they are made with it. */
export class LeanAdapter extends ExpressAdapter {
  override initHttpServer(): void {
    const app = this.getInstance<Express>();
    class Request extends IncomingMessage {}
    class Response extends ServerResponse {}
    app.request = Object.setPrototypeOf(Request.prototype, app.request) as Express['request'];
    app.response = Object.setPrototypeOf(Response.prototype, app.response) as Express['response'];
    const classes = { IncomingMessage: Request, ServerResponse: Response as typeof ServerResponse };
    this.setHttpServer(createServer(classes, app));
  }
}
