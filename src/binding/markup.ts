import { Annotation, type ScopedDecorator } from '../routing/annotation.js';

export const inputValidation = new Annotation<boolean>();

/** `@ValidateInput(false)` lets markup into every field that an action binds. The nearest one counts. */
export function ValidateInput(enabled: boolean): ScopedDecorator {
  return inputValidation.decorator(enabled);
}

/** A mail or web address in angle brackets. With no space, quote or equals sign, it can hold no attribute. */
const ADDRESS = /<(?:(?:mailto:)?[\p{L}\p{N}._%+'-]+@[\p{L}\p{N}.-]+|https?:\/\/[^\s<>"'=&]+)>/giu;

/** A courtesy, not the defence: pages are safe because all output is escaped or sanitized. */
export function hasMarkup(text: string): boolean {
  return /<[a-z!/?]|&#/i.test(text.replaceAll('\0', '').replace(ADDRESS, ' '));
}
