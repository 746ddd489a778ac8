import { Injectable } from '@nestjs/common';
import { concatMap, distinctUntilChanged, filter, map, Observable, of, startWith, switchMap } from 'rxjs';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { may } from '../records/access/rights.js';
import { Repositories } from '../records/repository.js';
import { currentRequest, type CurrentRequest } from '../support/current-request.js';
import { readProperty, type ModelClass } from '../support/types.js';
import { ChangeFeed } from './change-feed.js';
import type { Changes, Topic } from './changes.js';

export interface RecordChange {
  /** Of the records that were added, changed or removed. Undefined when any may have been, as after a large import. */
  keys: RecordKey[] | undefined;
}

/**
 * Tells of what repositories have committed, on any instance. What follows in a pipe runs as whoever called the method.
 *
 * @example
 * this.changes.watch(Order, id).pipe(map((order) => order?.status))
 */
@Injectable()
export class RecordChanges {
  /** @internal */
  constructor(
    private readonly feed: ChangeFeed,
    private readonly repositories: Repositories,
  ) {}

  /** The record as the actor has it: now, and whenever that changes. Null while it is missing or closed to them. */
  watch<T extends object>(type: ModelClass<T>, key: RecordKey): Observable<T | null> {
    const [model, actor] = [ModelMetadata.of(type), currentRequest.getStore()];
    // It may come straight from a client.
    const parsed =
      typeof key === 'string' || typeof key === 'number' ? model.parseKey(String(key)) : undefined;
    if (parsed === undefined) return of(null);
    const find = async (): Promise<T | null> =>
      may('read', model) ? this.repositories.of(type).find(parsed) : null;
    return this.hear(this.feed.topics.record(model, parsed), actor).pipe(
      startWith(undefined),
      switchMap(() => runAs(actor, find)),
      distinctUntilChanged((one, other) => (one && other ? isSameRecord(model, one, other) : one === other)),
    );
  }

  /** Every change to a model's records, whoever may see them. So read them through a repository before you tell a user. */
  of(type: ModelClass): Observable<RecordChange> {
    const model = ModelMetadata.of(type);
    const topic = this.feed.topics.record(model);
    return this.hear(topic, currentRequest.getStore()).pipe(
      map((changes) => {
        const members = changes.membersOf(topic[0]);
        return { keys: members && [...members].map((text) => model.parseKey(text) ?? text) };
      }),
    );
  }

  private hear(topic: Topic, actor: CurrentRequest | undefined): Observable<Changes> {
    const heard = new Observable<Changes>((subscriber) =>
      this.feed.listen((changes) => changes.touch(topic) && runAs(actor, () => subscriber.next(changes))),
    );
    const { confirm } = actor ?? {};
    if (!confirm) return heard;
    return heard.pipe(
      concatMap(async (changes) => (await confirm()) && changes),
      filter((changes) => changes !== false),
    );
  }
}

function runAs<T>(actor: CurrentRequest | undefined, work: () => T): T {
  return actor ? currentRequest.run(actor, work) : work();
}

function isSameRecord({ storedFields, listFields }: ModelMetadata, one: object, other: object): boolean {
  return [...storedFields, ...listFields].every((field) =>
    isSameValue(field, readProperty(one, field.name), readProperty(other, field.name)),
  );
}
