import vm from 'node:vm';

const { compileFunction, SourceTextModule } = vm;
const scripts = new Map();
const modules = new Map();

/**
 * Jest compiles every library anew for each test file. After this, a worker compiles each once.
 * Each test file still runs the code afresh in its own sandbox, so no state is shared.
 */
export function compileOnce() {
  vm.compileFunction = (code, parameters, options = {}) => {
    const { filename, parsingContext, importModuleDynamically } = options;
    if (!filename || !parsingContext) return compileFunction(code, parameters, options);
    let known = scripts.get(filename);
    if (known?.code !== code) scripts.set(filename, (known = compileScript(code, parameters, filename)));
    if (!known.script) return compileFunction(code, parameters, options);
    known.load = importModuleDynamically;
    return known.script.runInContext(parsingContext);
  };

  vm.SourceTextModule = function (code, options) {
    // A module that is restored from V8's cache has lost its way to `importModuleDynamically`.
    if (/\bimport\s*\(/.test(code)) return new SourceTextModule(code, options);
    const known = modules.get(options.identifier);
    if (known?.code === code) return new SourceTextModule(code, { ...options, cachedData: known.data });
    const module = new SourceTextModule(code, options);
    modules.set(options.identifier, { code, data: module.createCachedData() });
    return module;
  };
  vm.SourceTextModule.prototype = SourceTextModule.prototype;
}

function compileScript(code, parameters, filename) {
  const known = { code };
  try {
    known.script = new vm.Script(`(function (${parameters}) {\n${code}\n})`, {
      filename,
      lineOffset: -1,
      importModuleDynamically: (...args) => known.load(...args),
    });
  } catch {
    // Jest reports the mistake.
  }
  return known;
}
