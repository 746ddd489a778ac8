import { AsyncLocalStorage } from 'node:async_hooks';
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';
import { compileOnce } from './compile-once.js';
import { runInResident } from './resident/run.js';
import './v8-flags.cjs';

/** Not `Date` or the timers, which a test may fake. */
const BUILT_INS = `Array, Boolean, Buffer, Error, Function, JSON, Map, Math, Number, Object, Promise, Reflect, RegExp,
  Set, String, Symbol, Uint8Array, WeakMap, WeakSet, isNaN, parseInt`;

compileOnce();

const worker = { needs: new Map(), runInResident };

const storages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...args) {
  storages.add(this);
  return run.apply(this, args);
};

/** Jest's own environment, without the costs that have nothing to do with what is tested. */
export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.purlinTestWorker = worker;
    // In Jest's sandbox each use of a global goes through a proxy. A constant of the same name is found first.
    runInContext(`const { ${BUILT_INS} } = globalThis;`, this.getVmContext());
  }

  async teardown() {
    await super.teardown();
    // Until it is disabled, a storage slows every promise of the process, and so of each later test file.
    for (const storage of storages) storage.disable();
    storages.clear();
  }
}
