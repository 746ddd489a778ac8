import { noCase, split } from 'change-case';
import { currentRequest } from './current-request.js';

/** Languages in which a noun keeps its capital. */
const CAPITAL_NOUNS = /^(de|gsw|lb)\b/i;

/** `unitPrice` gives "Unit price", and `vatID` "Vat ID". */
export function humanize(name: string): string {
  const shouted = name === name.toUpperCase();
  const words = split(name).map((word) => (!shouted && isAcronym(word) ? word : noCase(word)));
  return capitalize(words.join(' ')) || name;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A label as it reads inside a sentence: "Order line" gives "order line"; "VAT rate" stays. */
export function inSentence(label: string): string {
  const keepsCapital = isAcronym(label.split(' ')[0]) || CAPITAL_NOUNS.test(language());
  return keepsCapital ? label : label.charAt(0).toLowerCase() + label.slice(1);
}

export function joinWords(words: readonly string[]): string {
  return new Intl.ListFormat(language(), { type: 'conjunction' }).format(words);
}

function language(): string {
  return currentRequest.getStore()?.language ?? 'en';
}

function isAcronym(word: string): boolean {
  return /^\p{Lu}{2}/u.test(word);
}
