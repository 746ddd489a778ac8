import { PayloadTooLargeException } from '@nestjs/common';

export interface BodyLimits {
  /** Of a form or a JSON body, without its files. Default: 4 MB. */
  bodyBytes?: number;
  /** Values in one form. Default: 50,000. */
  fields?: number;
  /** Of all the files in one form together. Default: 100 MB. */
  uploadBytes?: number;
  /** Files in one form. Default: 1,000. */
  files?: number;
}

const MESSAGES: Record<keyof BodyLimits, (limit: number) => string> = {
  bodyBytes: (limit) => `The request is larger than ${limit} bytes`,
  fields: (limit) => `The form has more than ${limit} fields`,
  uploadBytes: (limit) => `The upload is larger than ${limit} bytes`,
  files: (limit) => `The form has more than ${limit} files`,
};

export function pastLimit(name: keyof BodyLimits, limits: Required<BodyLimits>): Error {
  return new PayloadTooLargeException(`${MESSAGES[name](limits[name])} (limits.${name}).`);
}
