const { existsSync } = require('node:fs');
const { join, resolve } = require('node:path');

const OWN = { purlin: 'src/index.ts', 'purlin/testing': 'src/testing/index.ts' };

/** Leads imports to the TypeScript source. Jest remembers these answers, which it does not do for `moduleNameMapper`. */
module.exports = (name, options) => {
  if (Object.hasOwn(OWN, name)) return join(options.rootDir, OWN[name]);
  const isSource = /^\.\.?\/.*\.js$/.test(name) && !existsSync(resolve(options.basedir, name));
  return options.defaultResolver(isSource ? name.replace(/js$/, 'ts') : name, options);
};
