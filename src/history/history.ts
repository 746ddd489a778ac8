import type { DataSource } from 'typeorm';
import { declared } from '../model/access.js';
import { tenantsOf } from '../records/access/tenancy.js';
import { currentActor } from '../records/actor.js';
import { onWrite } from '../records/write-hooks.js';
import { lineageOf, type Class } from '../support/types.js';
import { actionOf, changesBetween } from './changes.js';
import { addEntry } from './history-table.js';

const marked = new WeakSet<Class>();

/** On a model: records who changed what and when. Show it with `{{ history(model) }}`. */
export function History(): (type: Class) => void {
  return (type) => void marked.add(type);
}

export function keepsHistory(type: Class): boolean {
  return lineageOf(type).some((ancestor) => marked.has(ancestor));
}

/** Adds an entry to each write of a marked model, in that write's transaction. */
export function recordHistory(dataSource: DataSource): void {
  onWrite(dataSource, async ({ manager, model, before, after, step, isDerived }) => {
    if (isDerived || !keepsHistory(model.type)) return;
    const [action, changes] = [actionOf(before, after), changesBetween(model, before, after, step)];
    if (action === 'changed' && changes.length === 0) return;
    const actor = currentActor();
    const { user } = actor;
    await addEntry(manager, model, (after ?? before) as object, {
      action,
      changes,
      at: new Date(),
      user: user && { id: String(user.id), name: user.name },
      tenants: declared.tenantProperties.length > 0 ? tenantsOf(actor) : undefined,
    });
  });
}
