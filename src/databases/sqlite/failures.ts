import type { DriverError } from '../database.js';
import type { Failure } from '../failure.js';
import { refusalOf } from './refusals.js';

export function failureOf(error: DriverError): Failure | undefined {
  return String(error.code).startsWith('SQLITE_BUSY') ? { kind: 'busy' } : refusalOf(error);
}
