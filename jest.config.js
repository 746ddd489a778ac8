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
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: 'test/tsconfig.json' }] },
  moduleNameMapper: {
    '^purlin$': '<rootDir>/src/index.ts',
    '^purlin/testing$': '<rootDir>/src/testing/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
};
