import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { isRounded, zeroedDigitsIn } from '../cells/look-alikes.js';
import { excerpt, UnclearCell } from '../cells/unclear-cell.js';
import { t } from '../support/translate.js';
import type { ColumnReader } from './cell-readers.js';
import type { FileColumn } from './columns.js';
import type { Row } from './read-table.js';

/** One long number in ten ends in a zero by chance. This many in a column, and no other digit, do not. */
const TELLING_ZEROS = 3;
/** The first two bytes of a letter in UTF-8, as a program shows them that takes the file for Windows-1252. */
const TWICE_ENCODED = /[Â-ÅÐÑâ][\xa0-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]/;

/** Takes a text as it is, unless it is plain that some program has damaged it. */
export function textReaderFor(rows: readonly Row[], { index, field }: FileColumn): ColumnReader {
  let isZeroed: boolean | undefined;
  return {
    read({ text, typed, isLiteral }) {
      if (field.kind === 'password') return text;
      const hasLostDigits =
        !isLiteral &&
        (isRounded(text) || (zeroedDigitsIn(text) && (typed ?? (isZeroed ??= hasZeroedEnds(rows, index)))));
      if (hasLostDigits) return lostDigits();
      const meant = isLiteral && !rows[0].typed ? undefined : beforeGarbling(text);
      return meant === undefined
        ? text
        : new UnclearCell(
            t('This was saved in a wrong encoding, and may mean "{meant}". Type it again.', { meant }),
          );
    },
  };
}

function lostDigits(): UnclearCell {
  return new UnclearCell(
    t(
      'A spreadsheet has taken this code for a number, and lost its last digits. Format the column as text, and enter the code again. If it is right, write it as ="…".',
    ),
  );
}

function hasZeroedEnds(rows: readonly Row[], index: number): boolean {
  let zeros = 0;
  for (const { cells } of rows) zeros += zeroedDigitsIn(cells[index] ?? '') ?? NaN;
  return zeros >= TELLING_ZEROS;
}

function beforeGarbling(text: string): string | undefined {
  if (!TWICE_ENCODED.test(text)) return undefined;
  const bytes = iconv.encode(text, 'windows-1252');
  return isUtf8(bytes) && iconv.decode(bytes, 'windows-1252') === text
    ? excerpt(bytes.toString())
    : undefined;
}

export function couldBe(text: string, other: string): UnclearCell {
  return new UnclearCell(
    t(
      'A spreadsheet may have made this of "{other}". Write ="{other}" for that, or ="{text}" if it is right.',
      {
        text: excerpt(text),
        other: excerpt(other),
      },
    ),
  );
}
