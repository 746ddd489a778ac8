import { causesOf } from './errors.js';

const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|^UNABLE_TO_(VERIFY_LEAF_SIGNATURE|GET_ISSUER_CERT)/;

/** Why a server's certificate was refused, where a setting can mend it. */
export function certificateFaultOf(error: unknown): 'authority' | 'name' | undefined {
  const codes = causesOf(error).map((link) => String((link as { code?: unknown } | undefined)?.code));
  if (codes.some((code) => UNKNOWN_AUTHORITY.test(code))) return 'authority';
  return codes.includes('ERR_TLS_CERT_ALTNAME_INVALID') ? 'name' : undefined;
}

/** What to do about a refused certificate of the server that this setting names. */
export function certificateAdvice(error: unknown, setting: string): string | undefined {
  const fault = certificateFaultOf(error);
  if (fault === 'name') return `In ${setting}, call the server by a name that its certificate has.`;
  return fault && "Set TLS_CA_FILE to a file with the certificate of the server's authority.";
}
