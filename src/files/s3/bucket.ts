import { createReadStream } from 'node:fs';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { setTimeout as delay } from 'node:timers/promises';
import aws4 from 'aws4';
import { trustedAuthorities } from '../../settings/authorities.js';
import type { Settings } from '../../settings/settings.js';
import { Refusal } from './refusal.js';

/** How long the store may neither take nor give a byte. */
export const SILENCE_MS = 10_000;
const PAUSES_MS = [100, 400];
/** Under the 20 seconds after which S3 closes an idle connection. */
const IDLE_MS = 15_000;

export interface Upload {
  path: string;
  size: number;
  sha256: string;
}

export class Silence extends Error {
  constructor() {
    super(`The store was silent for ${SILENCE_MS / 1000} seconds`);
  }
}

/** Signed requests to the one URL in the settings, with the keys in the settings. No redirect is followed. */
export class Bucket {
  private readonly url: URL;
  private readonly transport: typeof http | typeof https;
  private readonly agent: http.Agent;

  constructor(
    private readonly settings: Settings,
    private readonly prefix: string,
  ) {
    this.url = new URL(this.setting('FILE_STORAGE')!.slice('s3:'.length));
    this.transport = this.url.protocol === 'https:' ? https : http;
    this.agent = new this.transport.Agent({
      keepAlive: true,
      timeout: IDLE_MS,
      ...trustedAuthorities(settings),
    });
  }

  /** Gives an answer that is a success, for the caller to read. Each method may safely be sent twice. */
  async send(
    method: 'GET' | 'PUT' | 'DELETE',
    key: string,
    { range, upload }: { range?: string; upload?: Upload } = {},
  ): Promise<IncomingMessage> {
    const headers = {
      ...(range && { Range: range }),
      ...(upload && {
        'Content-Type': 'application/octet-stream',
        'Content-Length': upload.size,
        // The store compares it with what arrives.
        'X-Amz-Content-Sha256': upload.sha256,
      }),
    };
    const url = new URL(this.url);
    url.pathname = `${url.pathname.replace(/\/$/, '')}/${key}`;
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.exchange(method, url, headers, upload);
      } catch (error) {
        const isFinal = error instanceof Silence || (error instanceof Refusal && !error.isPassing);
        if (isFinal || attempt === PAUSES_MS.length) throw error;
        await delay(PAUSES_MS[attempt]);
      }
    }
  }

  private exchange(
    method: string,
    url: URL,
    unsigned: http.OutgoingHttpHeaders,
    upload?: Upload,
  ): Promise<IncomingMessage> {
    const { headers } = aws4.sign(
      {
        service: 's3',
        region: this.setting('S3_REGION'),
        method,
        host: url.host,
        path: url.pathname,
        headers: unsigned,
      },
      {
        accessKeyId: this.setting('S3_ACCESS_KEY_ID'),
        secretAccessKey: this.setting('S3_SECRET_ACCESS_KEY'),
      },
    );
    return new Promise((resolve, reject) => {
      const request = this.transport.request(url, {
        method,
        headers,
        agent: this.agent,
        timeout: SILENCE_MS,
      });
      const fail = (error: unknown): void => {
        reject(error);
        request.destroy();
      };
      request.on('error', fail).on('timeout', () => fail(new Silence()));
      request.on('response', (response) => {
        if (response.statusCode! >= 300) return void Refusal.of(response).then(fail, fail);
        // From here on, a pause may be the reader's.
        request.setTimeout(0);
        resolve(response.on('error', () => undefined));
      });
      if (!upload) return void request.end();
      const content = createReadStream(upload.path).on('error', fail);
      content.pipe(request).once('close', () => content.destroy());
    });
  }

  private setting(name: string): string | undefined {
    return this.settings.get(this.prefix + name);
  }
}
