export default {
  roots: ['test'],
  testMatch: ['**/*.spec.ts'],
  // These would take CI past its time. See CONTRIBUTING.md.
  testPathIgnorePatterns: process.env.PURLIN_TEST_THOROUGH ? [] : ['\\.thorough\\.'],
  testTimeout: 60_000,
  maxWorkers: '100%',
  testEnvironment: '<rootDir>/test/support/environment.js',
  testSequencer: '<rootDir>/test/support/sequencer.js',
  // Each test file loads Nest and TypeORM anew, and Node does not free a finished file's ES modules.
  workerIdleMemoryLimit: '1.5GB',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/support/transformer.js' },
  resolver: '<rootDir>/test/support/resolver.cjs',
  runtime: '<rootDir>/test/support/runtime.cjs',
};
