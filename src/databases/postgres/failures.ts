import type { DriverError } from '../database.js';
import type { Failure } from '../failure.js';
import { refusalOf } from './refusals.js';

export function failureOf(error: DriverError): Failure | undefined {
  const { code } = error;
  if (/^(22P02|2200[78])$/.test(String(code))) return { kind: 'unreadable' };
  return refusalOf(error);
}
