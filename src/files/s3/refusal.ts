import type { IncomingMessage } from 'node:http';
import { certificateAdvice } from '../../support/certificates.js';

const LONGEST_ERROR = 16 * 1024;

/** An answer of the store that is no success. */
export class Refusal extends Error {
  override name = 'Refusal';

  constructor(
    readonly status: number,
    /** S3's name for the error, such as `NoSuchKey`. */
    readonly code?: string,
  ) {
    super(`The store answered ${status}${code ? ` ${code}` : ''}`);
  }

  /** Only the code is kept: the rest of the answer may repeat the request, with its key and signature. */
  static async of(response: IncomingMessage): Promise<Refusal> {
    let text = '';
    for await (const bytes of response) if ((text += String(bytes)).length > LONGEST_ERROR) break;
    return new Refusal(response.statusCode ?? 0, /<Code>([\w.]{1,60})<\/Code>/.exec(text)?.[1]);
  }

  /** Whether the same request may succeed a moment later. */
  get isPassing(): boolean {
    return this.status >= 500 || [408, 409, 429].includes(this.status) || this.code === 'RequestTimeout';
  }
}

/** Which setting to correct. Undefined where the store is only away. `prefix` starts the names of its settings. */
export function adviceFor(error: unknown, prefix: string): string | undefined {
  const [url, keyId, secret, region] = [
    'FILE_STORAGE',
    'S3_ACCESS_KEY_ID',
    'S3_SECRET_ACCESS_KEY',
    'S3_REGION',
  ].map((name) => prefix + name);
  if (!(error instanceof Refusal)) {
    const isPlain = (error as { code?: string }).code === 'EPROTO';
    return isPlain ? `Check whether ${url} should have http://.` : certificateAdvice(error, url);
  }
  if (error.isPassing) return undefined;
  const byCode: Record<string, string> = {
    InvalidAccessKeyId: `Check ${keyId}.`,
    SignatureDoesNotMatch: `Check ${secret}.`,
    AuthorizationHeaderMalformed: `Check ${region}.`,
    RequestTimeTooSkewed: "Set this machine's clock.",
    NoSuchBucket: `Create the bucket, or correct its name in ${url}.`,
    AccessDenied: `The key in ${keyId} must be allowed to list the bucket, and to get, put and delete its objects.`,
  };
  return byCode[error.code ?? ''] ?? `Check that ${url} has the URL of a bucket, in the bucket's own region.`;
}
