import type { DriverError } from '../database.js';
import type { Failure } from '../failure.js';

export function failureOf({ code }: DriverError): Failure | undefined {
  return /^SQLITE_(CONSTRAINT|MISMATCH)/.test(String(code)) ? { kind: 'refused' } : undefined;
}
