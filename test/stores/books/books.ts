import { actAs, runTransition } from 'purlin';
import { userOf } from 'purlin/testing';
import type { EmptyStore, TestStore } from '../stores.js';
import {
  Budget,
  Clerk,
  Contact,
  Customer,
  Invoice,
  Line,
  Outbox,
  Payment,
  Product,
  Ticket,
} from './models.js';

/** A store with two customers, two products and two clerks. */
export async function openBooks(emptyStore: EmptyStore) {
  const store: TestStore = await emptyStore({ validate: true, uniqueIgnoresCase: true });
  const [invoices, customers, products] = [store.of(Invoice), store.of(Customer), store.of(Product)];
  const [lines, payments, contacts] = [store.of(Line), store.of(Payment), store.of(Contact)];
  const [budgets, tickets] = [store.of(Budget), store.of(Ticket)];
  const outbox = new Outbox();
  store.provide(Outbox, outbox);
  const userFor = async (name: string, roles: string[]) => {
    const user = { ...userOf({ roles }), name, id: (await store.of(Clerk).add({ name })).id };
    return <T>(work: () => Promise<T>) => actAs({ user }, work);
  };
  const [asClerk, asManager] = [
    await userFor('First Clerk', []),
    await userFor('First Manager', ['Manager']),
  ];
  const north = await customers.add({ name: 'North', email: 'north@example.com' });
  const south = await customers.add({ name: 'South', email: 'south@example.com' });
  const nail = await products.add({ name: 'Nail', price: '0.335', cost: '0.10' });
  const saw = await products.add({ name: 'Saw', price: '19.990', cost: '12.00' });
  return {
    ...{ store, invoices, customers, products, lines, payments, contacts, budgets, tickets },
    ...{ asClerk, asManager, north, south, nail, saw, outbox },
    draft: (values: object = {}) =>
      invoices.add({ customer: north, issued: '2026-03-01', lines: [{ product: saw }], ...values } as never),
    approve: (invoice: Invoice) => runTransition(invoices, invoice, 'approve'),
    now: async <T extends { id: number }>(record: T) =>
      (await store.of(record.constructor as new () => T).find(record.id)) as T,
  };
}

export type Books = Awaited<ReturnType<typeof openBooks>>;

export const refusalOf = (work: Promise<unknown>) =>
  work.then(
    () => 'allowed',
    (error) => `${error.getStatus?.()} ${error.message}`,
  );
