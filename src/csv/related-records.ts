import { LRUCache } from 'lru-cache';
import type { CrudRepository } from '../records/repository.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { hasOwnText } from '../model/own-text.js';
import { t } from '../support/translate.js';
import { inSentence } from '../support/words.js';
import { allRecords } from './all-records.js';
import { kinds } from '../model/kinds.js';
import type { ModelClass } from '../support/types.js';
import type { Cell } from '../cells/cell.js';
import { LookAlikes, mayBeAltered } from '../cells/look-alikes.js';
import { fold } from '../cells/cell-text.js';
import { UnclearCell, excerpt } from '../cells/unclear-cell.js';
import { couldBe } from './text-cells.js';
import { hasNames } from './write-cells.js';

/** Each search reads the whole table, so past this many names it is quicker to read it once and for all. */
const MOST_SEARCHES = 20;
const SEARCH_SIZE = 200;
const RECORDS_KEPT = 10_000;
const CANDIDATES_NAMED = 5;

type Named = [name: string, key: RecordKey];

interface KeyOptions {
  preferKey: boolean;
  isSpelled(text: string): boolean;
}

/** No record has this name, though one further down in the file may. */
export class NotFound extends UnclearCell {
  constructor(
    message: string,
    readonly type: ModelClass,
    readonly name: string,
  ) {
    super(message);
  }
}

/** Finds the records of one model that a file's cells refer to, among those that its repository shows. */
export class RelatedRecords {
  readonly model: ModelMetadata;
  private readonly records = new LRUCache<RecordKey, { record: object | null }>({ max: RECORDS_KEPT });
  private readonly searched = new Map<string, Named[]>();
  private index?: Map<string, Named[]>;
  private lookAlikes?: LookAlikes;
  private readonly coming = { byKey: new Map<RecordKey, object>(), byName: new Map<string, Named[]>() };

  constructor(private readonly repository: CrudRepository<object>) {
    this.model = ModelMetadata.of(repository.type);
  }

  /** Lets other rows refer to a record that the file is about to save. Gives the names that then find it. */
  expect(record: object): string[] {
    const key = this.model.keyOf(record);
    this.coming.byKey.set(key, record);
    this.enter(this.coming.byName, record);
    return [this.model.nameOf(record), String(key), `#${key}`].map(fold);
  }

  async find(key: RecordKey): Promise<object | null> {
    if (!this.records.has(key)) this.records.set(key, { record: await this.repository.find(key) });
    return this.records.get(key)?.record ?? this.coming.byKey.get(key) ?? null;
  }

  /** The key of the one record that has this name or this key. `#12` is the key 12. */
  async keyFor(
    { text, isLiteral }: Cell,
    { preferKey, isSpelled }: KeyOptions,
  ): Promise<string | UnclearCell> {
    const keys = await this.keysFor(text, preferKey);
    const alike = isLiteral || !mayBeAltered(text) ? [] : (await this.fragileNames()).of(text);
    const [meant, other] = alike.filter((name) => !isSpelled(name));
    if (meant !== undefined) {
      if (keys.size > 0 || other !== undefined) return couldBe(text, meant);
      for (const key of await this.keysFor(meant, preferKey)) keys.add(key);
    }
    if (keys.size === 1) return String([...keys][0]);
    const candidates = [...keys].slice(0, CANDIDATES_NAMED).map((key) => `#${key}`);
    const values = {
      text: excerpt(text),
      thing: inSentence(t(this.model.label)),
      count: keys.size,
      keys: candidates.join(', '),
    };
    return keys.size === 0
      ? new NotFound(t('No {thing} has the name or key "{text}".', values), this.model.type, fold(text))
      : new UnclearCell(
          t('"{text}" is the name or key of {count} records. Write the key of one: {keys}.', values),
        );
  }

  private async keysFor(text: string, preferKey: boolean): Promise<Set<RecordKey>> {
    const keys = new Set(await this.keysSpelled(text));
    if (!(preferKey && keys.size > 0)) for (const key of await this.keysNamed(text)) keys.add(key);
    return keys;
  }

  /** The names and typed keys that a spreadsheet would alter. */
  private async fragileNames(): Promise<LookAlikes> {
    if (this.lookAlikes) return this.lookAlikes;
    this.lookAlikes = new LookAlikes();
    const hasCodes = kinds[this.model.key.kind].textual;
    for (const named of hasCodes || hasNames(this.model) ? (await this.everyName()).values() : []) {
      for (const [name, key] of named) {
        this.lookAlikes.add(name);
        if (hasCodes) this.lookAlikes.add(String(key));
      }
    }
    return this.lookAlikes;
  }

  private async keysSpelled(text: string): Promise<RecordKey[]> {
    const marks = ['', '#', `${t(this.model.label)} #`].filter((mark) => text.startsWith(mark));
    const keys: RecordKey[] = [];
    for (const mark of marks) {
      const key = this.model.parseKey(text.slice(mark.length));
      if (key !== undefined && (await this.find(key))) keys.push(key);
    }
    return keys;
  }

  private async keysNamed(text: string): Promise<RecordKey[]> {
    if (!hasNames(this.model)) return [];
    const name = fold(text);
    const alike = [...(await this.storedAs(name, text)), ...(this.coming.byName.get(name) ?? [])];
    const exact = alike.filter(([spelling]) => spelling === text);
    return (exact.length > 0 ? exact : alike).map(([, key]) => key);
  }

  private async storedAs(name: string, text: string): Promise<Named[]> {
    const found = this.index ? undefined : (this.searched.get(name) ?? (await this.search(name, text)));
    return found ?? (await this.everyName()).get(name) ?? [];
  }

  private async everyName(): Promise<Map<string, Named[]>> {
    if (this.index) return this.index;
    const index = new Map<string, Named[]>();
    for await (const record of allRecords(this.repository, { shallow: true })) this.enter(index, record);
    return (this.index = index);
  }

  /** Undefined when a search cannot settle it. */
  private async search(name: string, text: string): Promise<Named[] | undefined> {
    const { nameFields, type } = this.model;
    const isSearchable = !hasOwnText(type.prototype as object) && /^[ -~]{1,200}$/.test(text);
    if (!isSearchable || this.searched.size >= MOST_SEARCHES) return undefined;
    const fields = nameFields.map((field) => field.name);
    const { items } = await this.repository.page({
      q: text,
      fields,
      size: SEARCH_SIZE,
      uncounted: true,
      shallow: true,
    });
    const matches = new Map<string, Named[]>();
    for (const record of items) this.enter(matches, record);
    const found = items.length < SEARCH_SIZE ? matches.get(name) : undefined;
    if (found) this.searched.set(name, found);
    return found;
  }

  private enter(index: Map<string, Named[]>, record: object): void {
    const name = this.model.nameOf(record);
    const alike = index.get(fold(name)) ?? [];
    alike.push([name, this.model.keyOf(record)]);
    index.set(fold(name), alike);
  }
}
