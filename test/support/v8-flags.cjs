// For Jest's workers, and the processes that tests start. They end too soon to repay eager optimising and collecting.
const { setFlagsFromString } = require('node:v8');

// Another V8 has other flags, and prints a complaint about one that it does not know.
if (process.versions.v8.startsWith('11.3.'))
  setFlagsFromString('--interrupt-budget=500000 --heap-growing-percent=300 --semi-space-growth-factor=16');
