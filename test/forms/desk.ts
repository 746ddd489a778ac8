import { testApp } from 'purlin/testing';
import { AppModule, root, settings } from './app/app.module.js';
import { Customer, Invoice, Product } from './app/models.js';

/** Customers are few enough for a select, and products so many that they are looked up. */
export function useDesk() {
  const app = testApp(AppModule, { root, settings });
  beforeEach(async () => {
    await app.factory(Customer).create({ name: 'Acme', referrer: null });
    await app.factory(Product).createMany(101, { name: (n) => `Plank ${n}`, code: (n) => `P-${n}` });
  });
  const stored = async () =>
    (await app.repository(Invoice).page()).items.map(({ customer, lines }) => [
      customer.name,
      ...lines.map(({ quantity, product }) => `${Number(quantity)} ${product.name}`),
    ]);
  return { app, stored };
}
