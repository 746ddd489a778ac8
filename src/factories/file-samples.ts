import type { Field } from '../model/field.js';
import { allowsType, DEFAULT_UPLOAD } from '../model/upload.js';
import type { Draw } from './draw.js';
import { MemoryFile } from './memory-file.js';

const picture = (base64: string): Buffer => Buffer.from(base64, 'base64');

/** The start of a file of each type; the pictures are one pixel. What follows makes each file its own. */
const SAMPLES: [extension: string, type: string, start: Buffer][] = [
  ['txt', 'text/plain', Buffer.from('Sample ')],
  [
    'png',
    'image/png',
    picture(
      'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==',
    ),
  ],
  ['pdf', 'application/pdf', Buffer.from('%PDF-1.4\n%%EOF\n')],
  ['csv', 'text/csv', Buffer.from('number\n')],
  ['json', 'application/json', Buffer.alloc(0)],
  ['gif', 'image/gif', picture('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7')],
  [
    'jpg',
    'image/jpeg',
    picture(
      '/9j/2wBDAAEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQH/wAALCAABAAEBAREA/8QAFAABAAAAAAAAAAAAAAAAAAAAAP/EABQQAQAAAAAAAAAAAAAAAAAAAAD/2gAIAQEAAD8AP//Z',
    ),
  ],
];

/** Null when the field takes none of the types that can be made up. */
export function sampleFile({ upload = DEFAULT_UPLOAD }: Field, { n }: Draw): MemoryFile | null {
  const [extension, type, start] = SAMPLES.find(([, each]) => allowsType(upload, each)) ?? [];
  return type && start
    ? new MemoryFile(`sample-${n}.${extension}`, type, Buffer.concat([start, Buffer.from(String(n))]))
    : null;
}

/** Whether the source of an upload decorator that lists types has one that can be made up. */
export function namesSampledType(code: string): boolean {
  return SAMPLES.some(([, type]) => code.includes(type) || code.includes(type.replace(/\/.*/, '/*')));
}
