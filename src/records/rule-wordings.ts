import { wording, type Wording } from '../support/translate.js';

/** Plainer words than class-validator's, for its commonest rules. */
export const WORDINGS: Record<string, (...args: unknown[]) => Wording> = {
  maxLength: (most) => wording('{label} can have at most {most} characters.', { most }),
  minLength: (least) => wording('{label} must have at least {least} characters.', { least }),
  isLength: (least, most) =>
    most === undefined
      ? WORDINGS.minLength(least)
      : wording('{label} must have from {least} to {most} characters.', { least, most }),
  min: (least) => wording('{label} must be {least} or more.', { least }),
  max: (most) => wording('{label} must be {most} or less.', { most }),
  isInt: () => wording('{label} must be a whole number.'),
  isPositive: () => wording('{label} must be more than 0.'),
  isNegative: () => wording('{label} must be less than 0.'),
  isEmail: () => wording('{label} must be an email address, such as name@example.com.'),
  isUrl: () => wording('{label} must be a web address, such as https://example.com.'),
  isUuid: () => wording('{label} must be a UUID.'),
  isPhoneNumber: () => wording('{label} must be a phone number.'),
  arrayNotEmpty: () => wording('{label} cannot be empty.'),
  arrayMinSize: (least) => wording('{label} must have at least {least}.', { least }),
  arrayMaxSize: (most) => wording('{label} can have at most {most}.', { most }),
  matches: () => wording('{label} is not in the expected format.'),
};
