/** The smallest files that are what they claim to be. `mark` tells one from another. */
export const png = (mark = '') =>
  Buffer.concat([
    Buffer.from(
      'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
      'base64',
    ),
    Buffer.from(mark),
  ]);

export const pdf = (mark = '') => Buffer.from(`%PDF-1.4\n\0${mark}\n%%EOF`);
