import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import { mock } from 'node:test';

// Time and chance follow from the moment that the test names. So both worlds give a file the same id and an entry the
// same time, and versions, ETags and cookies can be compared where they would otherwise have to be blanked.
const START = Date.parse('2030-01-01T00:00:00Z');
let [moment, draws] = [0, {}];
export function goTo(next) {
  [moment, draws] = [next, {}];
  mock.timers.setTime(START + moment * 100);
}
mock.timers.enable({ apis: ['Date'], now: START });
const { randomBytes } = crypto;
crypto.randomBytes = (size, callback) => {
  if (callback) return randomBytes(size, callback);
  draws[size] = (draws[size] ?? 0) + 1;
  return crypto
    .createHash('shake256', { outputLength: size })
    .update(`${moment} ${size} ${draws[size]}`)
    .digest();
};
syncBuiltinESMExports();
