import { join } from 'node:path';
import { format, resolveConfig, type Options } from 'prettier';
import { messageOf, PurlinError } from '../../src/support/errors.js';
import { withPlainEndings } from '../merge/line-endings.js';

const FORMATTED = /\.([cm]?[jt]s|json|md|css|ya?ml)$/;

/** For an app that has no Prettier settings of its own. */
export const DEFAULT_STYLE: Options = { singleQuote: true, printWidth: 110 };

/** Formats generated text by the app's Prettier settings. Views are left as their templates lay them out. */
export async function formatFile(root: string, path: string, text: string, style?: Options): Promise<string> {
  if (!FORMATTED.test(path)) return text;
  const filepath = join(root, path);
  try {
    const options = style ?? (await resolveConfig(filepath, { editorconfig: true })) ?? DEFAULT_STYLE;
    return await format(text, { ...options, filepath });
  } catch (cause) {
    throw new PurlinError(`Could not format ${path}; look at its template. ${messageOf(cause)}`, { cause });
  }
}

/** With plain line endings; as it is, when it does not parse. */
export async function formatIfValid(root: string, path: string, text: string): Promise<string> {
  return withPlainEndings(await formatFile(root, path, text).catch(() => text));
}

/** Formats the new text of a user's file only if the old was formatted, so that their own layout stays. */
export async function formatLike(root: string, path: string, old: string, text: string): Promise<string> {
  return (await formatIfValid(root, path, old)) === old ? formatIfValid(root, path, text) : text;
}
