import { parse, serialize } from 'cookie';
import type { Request, Response } from 'express';

/** One request's cookies. Those that it sets are HttpOnly, SameSite=Lax, and Secure over HTTPS. */
export class Cookies {
  private received?: Record<string, string | undefined>;

  constructor(
    private readonly request: Request,
    private readonly response: Response,
    private readonly basePath: string,
  ) {}

  get(name: string): string | undefined {
    return this.all[name];
  }

  /** Without `maxAge`, in seconds, it lasts until the browser closes. */
  set(name: string, value: string, { maxAge }: { maxAge?: number } = {}): void {
    if (this.response.headersSent) return;
    this.all[name] = maxAge === 0 ? undefined : value;
    const path = this.basePath || '/';
    const { secure } = this.request;
    this.response.append(
      'Set-Cookie',
      serialize(name, value, { path, maxAge, secure, httpOnly: true, sameSite: 'lax' }),
    );
  }

  delete(name: string): void {
    if (this.get(name) !== undefined) this.set(name, '', { maxAge: 0 });
  }

  private get all(): Record<string, string | undefined> {
    return (this.received ??= parse(this.request.headers.cookie ?? ''));
  }
}
