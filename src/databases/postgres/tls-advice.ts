import { certificateFaultOf } from '../../support/certificates.js';
import { messageOf } from '../../support/errors.js';

const UNCHECKED =
  'To encrypt without checking who answers, as psql does for sslmode=require, write sslmode=no-verify.';

/** pg reads `sslmode` more strictly than psql does, so a URL that works there can fail here. */
export function tlsAdviceFor(error: unknown): string | undefined {
  const [fault, message] = [certificateFaultOf(error), messageOf(error)];
  if (fault === 'authority')
    return `In the URL, write sslmode=verify-full&sslrootcert=<the file with the authority's certificate>. ${UNCHECKED}`;
  if (fault === 'name') return `In the URL, call the server by a name that its certificate has. ${UNCHECKED}`;
  if (message.includes('does not support SSL'))
    return 'Turn on TLS in the server, or write sslmode=disable in the URL.';
  if (/pg_hba\.conf.*(no encryption|SSL off)/.test(message))
    return 'If the server demands TLS, write sslmode=verify-full in the URL.';
  if ((error as { syscall?: string }).syscall === 'open')
    return "Check the files that the URL names as sslrootcert, sslcert and sslkey. A public authority's certificate needs none.";
  return undefined;
}
