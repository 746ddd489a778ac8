import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import tls, { type SecureContext } from 'node:tls';
import { messageOf, PurlinError } from '../support/errors.js';
import { memo } from '../support/memo.js';
import type { Settings } from './settings.js';

/** TLS options that trust the certificates in `TLS_CA_FILE`, as well as those that Node trusts. */
export const trustedAuthorities = memo((settings: Settings): { secureContext?: SecureContext } => {
  const file = settings.get('TLS_CA_FILE');
  if (file === undefined) return {};
  // Node 20 cannot list what NODE_EXTRA_CA_CERTS adds.
  const usual = (tls as { getCACertificates?(): string[] }).getCACertificates?.() ?? tls.rootCertificates;
  return { secureContext: tls.createSecureContext({ ca: [...usual, certificatesIn(settings.root, file)] }) };
});

function certificatesIn(root: string, file: string): string {
  try {
    const text = readFileSync(resolve(root, file), 'utf8');
    new X509Certificate(text);
    return text;
  } catch (cause) {
    throw new PurlinError(
      `TLS_CA_FILE is "${file}", but must be a PEM file of certificates: ${messageOf(cause)}`,
    );
  }
}
