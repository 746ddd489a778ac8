import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const BLANKS = String.raw`[^\S\n]*`;
const NAME = String.raw`(?:export[^\S\n]+)?(?<name>[^\s#=][^\n#=]*?)`;
/** Over any number of lines up to the first closing quote, or else up to a later one on the same line. */
const QUOTED = String.raw`(?<quote>["'\x60])(?<quoted>(?:(?!\k<quote>)[^])*|[^\n]*?)\k<quote>`;
const LINE_END = String.raw`${BLANKS}(?:;${BLANKS})?(?:#|//|\n|$)`;
const ASSIGNMENT = new RegExp(
  String.raw`(?<=^|\n)${BLANKS}${NAME}${BLANKS}=${BLANKS}(?:${QUOTED}${LINE_END}|(?<bare>[^\n#]*))`,
  'g',
);

/**
 * The variables in the app's `.env`. Node 20's `parseEnv` joins a line that it does not understand to the next name,
 * and so drops that setting. dotenv would change what apps have already: `"C:\reports"`, `"a";`, a name such as `A:B`.
 */
export function readEnvFile(root: string): Record<string, string> {
  const file = join(root, '.env');
  if (!existsSync(file)) return {};
  const bytes = readFileSync(file);
  const text = bytes.toString(encodingOf(bytes)).replace(/\r+\n?/g, '\n');
  return Object.fromEntries(
    [...text.matchAll(ASSIGNMENT)].map(({ groups }) => {
      const { name, quote, quoted, bare } = groups!;
      if (!quote) return [name, bare.trim()];
      return [name, quote === '"' ? quoted.replaceAll('\\n', '\n').replaceAll('\\"', '"') : quoted];
    }),
  );
}

/** The value must hold no line break and no `'`. */
export function addToEnvFile(root: string, name: string, value: string): void {
  const file = join(root, '.env');
  appendFileSync(file, `\n${name}='${value}'\n`, encodingOf(readFileSync(file)));
}

/** Windows PowerShell writes UTF-16. Either byte order mark then reads as a blank. */
function encodingOf(bytes: Buffer): BufferEncoding {
  return bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8';
}
