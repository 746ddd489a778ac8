/** Whether a URL stays on this site: it starts with one `/`, or with `~/` for the app's root. */
export function isLocalUrl(url: unknown): url is string {
  // URL parsers drop tabs and line breaks, which would turn "/<tab>/host" into "//host".
  return typeof url === 'string' && /^~?\/(?![/\\])/.test(url) && !/\p{Cc}/u.test(url);
}
