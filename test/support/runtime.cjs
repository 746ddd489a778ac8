const { realpathSync } = require('node:fs');
const { join, sep } = require('node:path');
const { default: Runtime } = require('jest-runtime');

const packages = realpathSync(join(__dirname, '../../node_modules')) + sep;
const texts = new Map();
const transformed = new Map();

/** Jest's own runtime, except that a worker reads each file of a library once, and not for each test file. */
module.exports = class extends Runtime {
  constructor(config, environment, resolver, transformer, files, ...rest) {
    for (const [path, text] of texts) files.set(path, text);
    const transform = transformer.transform.bind(transformer);
    transformer.transform = (path, options, text) => {
      if (!path.startsWith(packages)) return transform(path, options, text);
      if (!transformed.has(path)) {
        texts.set(path, text);
        transformed.set(path, transform(path, options, text));
      }
      return transformed.get(path);
    };
    super(config, environment, resolver, transformer, files, ...rest);
  }
};
