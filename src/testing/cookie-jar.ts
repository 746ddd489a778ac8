import { parseSetCookie } from 'cookie';

/** The cookies of one browser at one site. */
export class CookieJar {
  private readonly cookies = new Map<string, { pair: string; path: string; expiresAt: number }>();

  take(headers: Headers, url: URL): void {
    for (const header of headers.getSetCookie()) {
      const { name, path = url.pathname.replace(/[^/]*$/, ''), maxAge, expires } = parseSetCookie(header);
      const expiresAt = maxAge === undefined ? (expires?.getTime() ?? Infinity) : Date.now() + maxAge * 1000;
      this.cookies.set(`${name};${path}`, { pair: header.split(';')[0], path, expiresAt });
    }
  }

  headerFor({ pathname }: URL): string {
    return [...this.cookies.values()]
      .filter(
        ({ path, expiresAt }) =>
          expiresAt > Date.now() && `${pathname}/`.startsWith(path.replace(/\/?$/, '/')),
      )
      .map(({ pair }) => pair)
      .join('; ');
  }
}
