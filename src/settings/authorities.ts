import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import tls, { type SecureContext } from 'node:tls';
import { messageOf } from '../support/errors.js';
import { memo } from '../support/memo.js';

/** As much of `Settings` as this needs. */
interface Source {
  root: string;
  get(name: string): string | undefined;
}

/** TLS options that trust the certificates in `TLS_CA_FILE`, as well as those that Node trusts. */
export const trustedAuthorities = memo((settings: Source): { secureContext?: SecureContext } => {
  const file = settings.get('TLS_CA_FILE');
  if (file === undefined) return {};
  // Node 20 cannot list what NODE_EXTRA_CA_CERTS adds.
  const usual = (tls as { getCACertificates?(): string[] }).getCACertificates?.() ?? tls.rootCertificates;
  const own = readFileSync(resolve(settings.root, file), 'utf8');
  return { secureContext: tls.createSecureContext({ ca: [...usual, own] }) };
});

export function problemsWithAuthorities(root: string, file: string | undefined): string[] {
  if (file === undefined) return [];
  try {
    new X509Certificate(readFileSync(resolve(root, file), 'utf8'));
    return [];
  } catch (error) {
    return [`TLS_CA_FILE is "${file}", but must be a PEM file of certificates (${messageOf(error)}).`];
  }
}
