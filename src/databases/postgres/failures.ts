import type { DriverError } from '../database.js';
import type { Failure } from '../failure.js';

export function failureOf({ code }: DriverError): Failure | undefined {
  if (/^(22P02|2200[78])$/.test(String(code))) return { kind: 'unreadable' };
  return /^(2[23]\w{3}|P0001)$/.test(String(code)) ? { kind: 'refused' } : undefined;
}
