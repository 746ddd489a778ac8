import { noCase, split } from 'change-case';

const list = new Intl.ListFormat('en', { type: 'conjunction' });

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
  return isAcronym(label.split(' ')[0]) ? label : label.charAt(0).toLowerCase() + label.slice(1);
}

export function joinWords(words: readonly string[]): string {
  return list.format(words);
}

function isAcronym(word: string): boolean {
  return /^\p{Lu}{2}/u.test(word);
}
