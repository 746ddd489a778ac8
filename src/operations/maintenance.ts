import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { Request, Response } from 'express';
import { problemReply } from '../errors/error-pages.js';
import { titleOfStatus } from '../errors/error-status.js';
import { wantsJson } from '../http/caller.js';
import { SecurityHeaders } from '../http/security-headers.js';
import { Settings } from '../settings/settings.js';

const RETRY_SECONDS = '60';
const MESSAGE = 'The site is down for maintenance. Try again in a few minutes.';

/** While app_offline.htm is in the app's root, it answers in place of the app. */
@Injectable()
export class Maintenance {
  private readonly file: string;

  constructor(
    { root }: Settings,
    private readonly headers: SecurityHeaders,
  ) {
    this.file = join(root, 'app_offline.htm');
  }

  get isOn(): boolean {
    return existsSync(this.file);
  }

  async answer(request: Request, response: Response): Promise<void> {
    response.status(503).set({
      'Retry-After': RETRY_SECONDS,
      'Cache-Control': 'no-store',
      // Such a page tends to bring its styles along.
      'Content-Security-Policy':
        "default-src 'self' data:; script-src 'self'; style-src 'self' 'unsafe-inline'",
    });
    this.headers.applyTo(response);
    if (wantsJson(request)) {
      const { headers, body } = problemReply({ status: 503, title: titleOfStatus(503), message: MESSAGE });
      response.set(headers).send(body);
      return;
    }
    // It may be gone by now, or have been made with `touch`.
    const page = await readFile(this.file, 'utf8').catch(() => '');
    response.type('html').send(page.trim() ? page : MESSAGE);
  }
}
