import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { unescape } from 'node:querystring';
import { promisify } from 'node:util';
import { brotliCompress, gzip } from 'node:zlib';
import { Injectable, Logger } from '@nestjs/common';
import express, { type NextFunction, type Request, type RequestHandler, type Response } from 'express';
import { queryStringOf } from '../http/request-values.js';
import { SecurityHeaders } from '../http/security-headers.js';
import { Settings } from '../settings/settings.js';
import { messageOf } from '../support/errors.js';
import { Assets, CODE } from '../views/assets.js';
import { libraryNames, pathOfLibrary } from '../views/libraries.js';
import { bundle } from './bundle.js';

const TEXT = /\.(m?js|css|svg|json|txt)$/;
const OWN_STYLESHEET = /^\/(purlin(?:\/[\w-]+)?\.css)$/;
const STYLE_PART = /^@import '\.\.?\/(styles\/purlin\/[\w/-]+\.css)';/gm;
const A_YEAR = 'public, max-age=31536000, immutable';

type Encodings = Record<'br' | 'gzip' | 'identity', Buffer>;

/** Serves assets as they are; or, in production, bundled and compressed on first request, and cached by fingerprint. */
@Injectable()
export class AssetServer {
  private readonly prepared = new Map<string, Promise<Encodings>>();

  constructor(
    private readonly assets: Assets,
    private readonly settings: Settings,
    private readonly headers: SecurityHeaders,
  ) {}

  handlers(): RequestHandler[] {
    const setHeaders = (response: object): void => this.headers.applyTo(response as Response);
    const plain = this.assets.folders.map((folder) =>
      express.static(folder, { index: false, redirect: false, setHeaders }),
    );
    const first = this.settings.isProduction ? this.servePrepared : this.serveJoinedStyles;
    return [first.bind(this), ...plain, this.serveLibrary.bind(this)];
  }

  private serveLibrary(request: Request, response: Response, next: NextFunction): void {
    const name = request.path.slice(1);
    if (!libraryNames.includes(name) || !['GET', 'HEAD'].includes(request.method)) return next();
    this.headers.applyTo(response);
    response
      .set('Cache-Control', 'no-cache')
      .type('js')
      .send(readFileSync(pathOfLibrary(name)));
  }

  /** Purlin's stylesheets have many parts, each of which would cost every page a request. */
  private serveJoinedStyles(request: Request, response: Response, next: NextFunction): void {
    const sheet = OWN_STYLESHEET.exec(request.path)?.[1];
    if (!sheet || !['GET', 'HEAD'].includes(request.method) || !this.assets.pathOf(sheet)) return next();
    const read = (name: string): string => readFileSync(this.assets.pathOf(name) as string, 'utf8');
    const joined = read(sheet).replace(STYLE_PART, (line, name: string) =>
      this.assets.pathOf(name) ? read(name) : line,
    );
    this.headers.applyTo(response);
    response
      .set('Cache-Control', 'no-cache')
      .type('css')
      .send(joined + this.assets.additionTo(sheet));
  }

  private async servePrepared(request: Request, response: Response, next: NextFunction): Promise<void> {
    const name = unescape(request.path.slice(1));
    const fingerprint = ['GET', 'HEAD'].includes(request.method) && this.assets.fingerprintOf(name);
    if (!fingerprint) return next();
    // While instances are replaced, one may be asked for another's version; that answer must not last.
    const isCurrent = new URLSearchParams(queryStringOf(request)).get('v') === fingerprint;
    response.set('Cache-Control', isCurrent ? A_YEAR : 'no-cache');
    if (!TEXT.test(name)) return next();

    const encodings = await this.encodingsOf(name);
    const encoding = (['br', 'gzip'] as const).find((offer) => request.acceptsEncodings(offer));
    if (encoding) response.set('Content-Encoding', encoding);
    this.headers.applyTo(response);
    response
      .vary('Accept-Encoding')
      .set('ETag', `W/"${fingerprint}"`)
      .type(extname(name))
      .send(encodings[encoding ?? 'identity']);
  }

  private encodingsOf(name: string): Promise<Encodings> {
    const encodings = this.prepared.get(name) ?? this.prepare(name);
    this.prepared.set(name, encodings);
    return encodings;
  }

  private async prepare(name: string): Promise<Encodings> {
    const { files } = this.assets;
    const warn = (error: unknown): undefined =>
      void new Logger('Purlin').warn(`assets/${name} is served unbundled: ${messageOf(error)}`);
    const bundled = CODE.test(name) ? await bundle(name, files).catch(warn) : undefined;
    const content = bundled ?? (await readFile(files.get(name) as string));
    const identity = Buffer.concat([content, Buffer.from(this.assets.additionTo(name))]);
    return { identity, br: await promisify(brotliCompress)(identity), gzip: await promisify(gzip)(identity) };
  }
}
