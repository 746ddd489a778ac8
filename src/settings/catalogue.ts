import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { messageOf, PurlinError } from '../support/errors.js';
import { Settings } from './settings.js';

/** The app's translations: for `de-AT`, locales/de.json and then locales/de-AT.json. */
@Injectable()
export class Catalogue {
  readonly messages: ReadonlyMap<string, string>;

  constructor({ root, locale }: Settings) {
    const files = [new Intl.Locale(locale).language, locale].map((tag) => `locales/${tag}.json`);
    this.messages = new Map(files.flatMap((file) => entriesIn(root, file)));
  }
}

export function entriesIn(root: string, file: string): [string, string][] {
  if (!existsSync(join(root, file))) return [];
  try {
    const entries = Object.entries(JSON.parse(readFileSync(join(root, file), 'utf8').trimStart()) as object);
    const odd = entries.find(([, translation]) => typeof translation !== 'string');
    if (odd) throw new Error(`the translation of "${odd[0]}" is not text`);
    return entries.filter(([, translation]) => translation !== '');
  } catch (cause) {
    throw new PurlinError(
      `${file} must be a JSON object of English texts and their translations: ${messageOf(cause)}`,
    );
  }
}
