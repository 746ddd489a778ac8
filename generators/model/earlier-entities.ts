import { Project, type SourceFile } from 'ts-morph';
import { filesUnder, readIfExists } from '../app/files.js';
import { BASES, DESTROYED } from '../plan/records.js';
import { mappingsIn, type Mapping } from './mappings.js';

/** The entities as they were last generated, and those that were destroyed. They tell what stored rows were written as. */
export class EarlierEntities {
  readonly generated: Mapping[];
  readonly destroyed: Mapping[];

  constructor(root: string) {
    const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
    const copiesIn = (folder: string): [file: string, source: SourceFile][] =>
      filesUnder(root, folder)
        .filter((path) => path.endsWith('.entity.ts.txt'))
        .map((path) => [
          path.slice(folder.length + 1, -'.txt'.length),
          project.createSourceFile(`/${path}.ts`, readIfExists(root, path)),
        ]);
    // All are added before any is read, as each new file would start the type checker afresh.
    [this.generated, this.destroyed] = [BASES, DESTROYED]
      .map(copiesIn)
      .map((copies) =>
        copies.flatMap(([file, source]) => mappingsIn(source, file).map(({ mapping }) => mapping)),
      );
  }
}
