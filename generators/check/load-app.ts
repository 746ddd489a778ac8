import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Type } from '@nestjs/common';
import { PurlinError } from '../../src/support/errors.js';
import { isStale, loadAppModule } from '../app/build.js';
import { ts } from './compiler.js';
import type { CheckContext } from './context.js';
import { placeIn } from './findings.js';

/**
 * The root module, from dist/ if that is current. Otherwise from source that need not compile, since a rename
 * breaks code and views at once; the compiler's errors are then findings too.
 */
export async function loadApp({ root, program, sources, findings }: CheckContext): Promise<Type> {
  if (!isStale(root)) return loadAppModule(root);
  for (const source of sources) {
    const mistakes = program.getSyntacticDiagnostics(source);
    for (const { start = 0, code, messageText } of mistakes.length > 0
      ? mistakes
      : program.getSemanticDiagnostics(source))
      findings.add(
        placeIn(source, start),
        `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
        `TS${code}`,
      );
  }

  // Inside the app, so that its packages are found.
  mkdirSync(join(root, 'dist'), { recursive: true });
  const folder = mkdtempSync(join(root, 'dist', '.check-'));
  try {
    for (const source of program
      .getSourceFiles()
      .filter((each) => sources.includes(each) || each.fileName.endsWith('.json'))) {
      const path = join(folder, relative(root, source.fileName).replace(/\.([cm]?)ts$/, '.$1js'));
      program.emit(source, (_name, text) => {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, text);
      });
    }
    const { AppModule }: { AppModule?: Type } = await import(
      pathToFileURL(join(folder, 'src', 'app.module.js')).href
    );
    if (AppModule) return AppModule;
    throw new PurlinError('src/app.module.ts must export a class AppModule.');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
