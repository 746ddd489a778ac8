import type { Field } from '../model/field.js';
import { t } from '../support/translate.js';
import { fold } from './cell-text.js';

/** What people type, and what spreadsheets write for TRUE and FALSE in the commonest languages. */
const YES =
  'true yes y t 1 x on ✓ ✔ ja oui sí si sim wahr vrai verdadero verdadeiro vero waar sant sand prawda pravda истина';
const NO =
  'false no n f 0 off nein nee non não falsch faux falso onwaar falskt falsk usann fałsz nepravda ложь';

/** Gives a function from a cell to the text that its form would post. An unknown word is left for the form to refuse. */
export function wordReaderFor({ kind, choices }: Field): (cell: string) => string {
  const meanings: [words: string[], text: string][] =
    kind === 'boolean'
      ? [
          [[...YES.split(' '), t('Yes')], 'true'],
          [[...NO.split(' '), t('No')], 'false'],
        ]
      : choices.map(({ value, label }) => [[String(value), label, t(label)], String(value)]);
  const exact = new Map(choices.map(({ value, label }) => [label, String(value)]));
  for (const { value } of choices) exact.set(String(value), String(value));
  const loose = new Map<string, string | undefined>();
  for (const [words, text] of meanings) {
    // A spelling that two choices share means neither.
    for (const word of new Set(words.map(loosen))) loose.set(word, loose.has(word) ? undefined : text);
  }
  return (cell) => exact.get(cell) ?? loose.get(loosen(cell)) ?? cell;
}

function loosen(word: string): string {
  return fold(word).replace(/(?<=\p{L})(?:[ _-](?=\p{L})|\.$)/gu, '');
}
