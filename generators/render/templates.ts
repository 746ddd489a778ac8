import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { camelCase, kebabCase, pascalCase, snakeCase } from 'change-case';
import nunjucks from 'nunjucks';
import { messageOf, PurlinError } from '../../src/support/errors.js';
import { packageRoot } from '../../src/support/package-root.js';
import { capitalize, humanize, inSentence } from '../../src/support/words.js';
import { withPlainEndings } from '../merge/line-endings.js';
import { pluralOf } from '../model/names.js';
import type { PlannedFile } from '../plan/plan.js';
import { NamesInFile } from './names-in-file.js';

/** Under Purlin's folder, and under an app's. */
export const TEMPLATES = 'generators/templates';
export const TEMPLATE_SUFFIX = '.tpl';

// Nunjucks cannot tell `<%=` from `<%`, so the loader respells it with characters that no text has.
const tags = {
  blockStart: '<%',
  blockEnd: '%>',
  variableStart: '\uFDD0',
  variableEnd: '\uFDD1',
  commentStart: '<#',
  commentEnd: '#>',
};
const IMPORTS = '\uFDD2';

const caseFilters = { camel: camelCase, kebab: kebabCase, pascal: pascalCase, snake: snakeCase };
const filters: Record<string, (text: string) => string> = {
  ...caseFilters,
  plural: pluralOf,
  humanize,
  inSentence,
  upperFirst: capitalize,
  // A value as a literal of TypeScript or Nunjucks, whatever quotes or tags it holds.
  literal: (value) => JSON.stringify(value),
};

/** Renders the templates of generated files. An app's own copy of a template wins over Purlin's. */
export class Templates {
  private readonly environment: nunjucks.Environment;
  private readonly folders: string[];

  /** `folder` is where the app's own templates are, from its root. */
  constructor(
    root?: string,
    private readonly folder: string = TEMPLATES,
  ) {
    this.folders = [...(root ? [join(root, folder)] : []), join(packageRoot, TEMPLATES)];
    const options = { tags, autoescape: false, throwOnUndefined: true, trimBlocks: true, lstripBlocks: true };
    this.environment = new nunjucks.Environment({ getSource: (name: string) => this.load(name) }, options);
    for (const [name, filter] of Object.entries(filters)) this.environment.addFilter(name, filter);
  }

  /** `template` is its path under generators/templates/, without `.tpl`. */
  render(template: string, path: string, context: object): PlannedFile {
    // A first pass shows which names the file has of its own.
    const blank = (): string => '';
    const names = new NamesInFile(
      path,
      this.run(template, { ...context, use: blank, variable: blank, imports: blank }),
    );
    const text = this.run(template, {
      ...context,
      use: names.use.bind(names),
      variable: names.variable.bind(names),
      imports: () => IMPORTS,
    });
    return { path, content: text.replace(IMPORTS, () => names.imports()) };
  }

  /** @internal Whether each of these templates has a word, which an app's older copy of one may lack. */
  allHave(word: string, ...templates: string[]): boolean {
    return templates.every((template) => this.load(template).src.includes(word));
  }

  private run(template: string, context: object): string {
    try {
      return this.environment.render(template, context);
    } catch (cause) {
      const problem = messageOf(cause)
        .replace(/^(Template render error: )?(\(.*?\) ?)?/, '')
        .replace(/\s*\n\s*/g, ' ');
      throw new PurlinError(
        `${this.folder}/${template}${TEMPLATE_SUFFIX}: ${problem.trim()}\nNothing was written.`,
        { cause },
      );
    }
  }

  private load(name: string): nunjucks.LoaderSource {
    const path = this.folders
      .map((folder) => join(folder, name + TEMPLATE_SUFFIX))
      .find((file) => existsSync(file));
    if (!path) throw new PurlinError(`There is no template ${name}${TEMPLATE_SUFFIX}.`);
    const text = withPlainEndings(readFileSync(path, 'utf8'));
    return {
      src: text.replace(/<%=([^]*?)%>/g, `${tags.variableStart} $1 ${tags.variableEnd}`),
      path,
      noCache: false,
    };
  }
}
