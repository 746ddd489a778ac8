export default {
  roots: ['test'],
  testMatch: ['**/*.spec.ts'],
  // An in-memory repository then has the app's entities, and writes by its options.
  setupFiles: ['<rootDir>/src/app.module.ts'],
  testTimeout: 30_000,
  // Each test file loads Nest and TypeORM anew, and Node does not free a finished file's ES modules.
  workerIdleMemoryLimit: '1GB',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: 'test/tsconfig.json' }] },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'] },
};
