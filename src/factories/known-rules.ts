import { alphabets, formats } from './text-formats.js';

const LIMITS_AND_TYPES = `
  Allow ArrayContains ArrayMaxSize ArrayMinSize ArrayNotContains ArrayNotEmpty ArrayUnique Contains Equals IsArray
  IsAscii IsBoolean IsDate IsDefined IsDivisibleBy IsEnum IsIn IsInt IsLowercase IsNegative IsNotEmpty IsNotIn
  IsNumber IsOptional IsPositive IsString IsUppercase Length Max MaxDate MaxLength Min MinDate MinLength
  NotContains NotEquals ValidateIf ValidateNested`;

const known = new Set(
  [...LIMITS_AND_TYPES.split(/\s+/), ...Object.keys({ ...formats, ...alphabets })].map((name) =>
    name.toLowerCase(),
  ),
);

/** Whether made-up values can be expected to meet a decorator of class-validator. */
export function isRuleSampled(decorator: string): boolean {
  return known.has(decorator.toLowerCase());
}
