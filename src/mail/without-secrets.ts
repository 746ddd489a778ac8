import { unescape } from 'node:querystring';
import type { Request } from 'express';
import type { Settings } from '../settings/settings.js';

const HIDDEN = '[hidden]';
const SECRET_NAME = /secret|passw|token|key|credential|signature|confirmation|csrf/i;
/** A shorter value would be found inside other words. */
const SHORTEST = 5;
const LONGEST_TEXT = 20_000;

const PATTERNS: [RegExp, string][] = [
  [/(:\/\/)[^\s/]*@/g, `$1${HIDDEN}@`],
  [/(?<=\S)\?\w+=\S*/g, `?${HIDDEN}`],
  [
    /((?:secret|password|token|key|authorization)["']?\s?[=:]\s?)(?:"[^"\n]*"|'[^'\n]*'|(?:Bearer |Basic )?\S+)/gi,
    `$1${HIDDEN}`,
  ],
  [/(?<![\w/.-])(?=[\w-]*\d)[\w-]{32,}/g, HIDDEN],
];

/** Takes out the secrets of the settings and of the request, and whatever looks like one. */
export function withoutSecrets(text: string, settings: Settings, request?: Request): string {
  const known = [...secretsIn(settings.all), ...(request ? secretsOf(request) : [])]
    .filter((secret) => secret.length >= SHORTEST)
    .sort((a, b) => b.length - a.length);
  const cleared = known.reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text);
  return PATTERNS.reduce(
    (rest, [pattern, blank]) => rest.replace(pattern, blank),
    cleared.slice(0, LONGEST_TEXT),
  );
}

function secretsOf({ body, params, headers, originalUrl }: Request): string[] {
  return [
    ...secretsIn([body, params, headers]),
    ...new URLSearchParams(originalUrl.split('?')[1]).values(),
    ...`${headers.cookie ?? ''} ${headers.authorization ?? ''}`.split(/[\s;=]+/),
  ];
}

/** The values with names like a secret's, and the passwords of URLs. */
function secretsIn(value: unknown, isSecret = false, depth = 0): string[] {
  if (typeof value === 'string') {
    const password = URL.parse(value)?.password ?? '';
    return [...(isSecret ? [value, ...value.split(',')] : []), password, unescape(password)];
  }
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value) || depth > 4) return [];
  return Object.entries(value).flatMap(([name, each]) =>
    secretsIn(each, isSecret || SECRET_NAME.test(name), depth + 1),
  );
}
