import { jest } from '@jest/globals';
import { Logger } from '@nestjs/common';
import { actAs, restoreRecord, runTransition } from 'purlin';
import { userOf } from 'purlin/testing';
import { openBooks, refusalOf, type Books } from '../books/books.js';
import type { Line } from '../books/models.js';
import { problemsOf, type EmptyStore } from '../stores.js';

export function derivedFieldsContract(emptyStore: EmptyStore) {
  let books: Books;
  beforeEach(async () => void (books = await openBooks(emptyStore)));
  afterEach(() => jest.restoreAllMocks());

  it('works out rows and then the record, exactly, and stores nothing that was sent for them', async () => {
    const { draft, invoices, nail, saw, asClerk, now } = books;
    const lines = [
      { product: nail.id, quantity: 3, amount: '999.00' },
      { product: nail, quantity: -3 },
      { product: saw, quantity: 2, unitPrice: '0.100' },
    ];
    const invoice = await draft({
      lines,
      total: '1.00',
      paid: '5.00',
      number: 'MINE',
      createdAt: new Date(0),
    });

    expect(invoice.lines.map(({ amount }) => amount)).toEqual(['1.01', '-1.01', '0.20']);
    expect(invoice).toMatchObject({ total: '0.20', paid: '0.00', due: '0.20', number: null });
    expect(invoice.createdAt.getTime()).toBeGreaterThan(0);

    // A formula reads what the writer may not.
    await asClerk(async () => {
      const seen = await now(invoice);
      const changed = await invoices.update(seen, { lines: [{ ...seen.lines[0], quantity: 10 }], due: '0' });
      expect([changed.due, changed.lines[0].margin]).toEqual(['3.35', undefined]);
    });
    expect((await now(invoice)).lines[0].margin).toBe('2.35');
  });

  it('refuses a formula that throws or overflows, on its field', async () => {
    const { budgets, draft, saw } = books;
    const warn = jest.spyOn(Logger.prototype, 'warn').mockImplementation(() => undefined);

    expect(await problemsOf(budgets.add({ own: 1, shares: 0 }))).toEqual([
      { field: 'perShare', message: 'Per share cannot be worked out from these values.' },
    ]);
    expect(warn).toHaveBeenCalledWith(expect.stringMatching(/Budget.perShare threw: .*Division by zero/));
    expect(await problemsOf(draft({ lines: [{ product: saw, quantity: 1e9 }] }))).toEqual([
      { field: 'lines[0].amount', message: expect.stringMatching(/^Amount .* 10 digits/) },
    ]);
    expect(await problemsOf(draft({ lines: [{ product: saw, quantity: null }] }))).toEqual([
      { field: 'lines[0].quantity', message: 'Quantity is required.' },
    ]);
    expect((await budgets.page()).total).toBe(0);
  });

  it('copies when the reference is chosen or the copy is blanked, and at no other time', async () => {
    const { draft, invoices, products, nail, saw } = books;
    let invoice = await draft();
    const priceAfter = async (changes: object) => {
      invoice = await invoices.update(invoice, { lines: [{ ...invoice.lines[0], ...changes }] });
      return invoice.lines[0].unitPrice;
    };
    await products.update(saw, { price: '25' });

    expect(await priceAfter({ quantity: 2 })).toBe('19.990');
    expect(await priceAfter({ unitPrice: null })).toBe('25.000');
    expect(await priceAfter({ product: nail })).toBe('0.335');
    expect(await priceAfter({ product: saw, unitPrice: '7' })).toBe('7.000');
    expect(await priceAfter({ product: nail, unitPrice: '8' })).toBe('8.000');
    // The caller's own copy of the product is out of date.
    expect(await priceAfter({ product: saw })).toBe('25.000');
  });

  it('keeps a conditional field only while it applies, before the formulas that read it', async () => {
    const { draft, invoices } = books;
    const shipping = { address: '1 Sample Street', freight: '5' };

    expect(await draft(shipping)).toMatchObject({ address: null, freight: null, total: '19.99' });
    expect(await problemsOf(draft({ delivery: 'ship', address: ' ' }))).toEqual([
      { field: 'address', message: 'Address is required.' },
    ]);
    const shipped = await draft({ delivery: 'ship', ...shipping });
    expect(shipped.total).toBe('24.99');
    expect(await invoices.update(shipped, { delivery: 'collect' })).toMatchObject({
      address: null,
      total: '19.99',
    });
  });

  it('accepts only a choice that fits, also when what narrows it changes', async () => {
    const { draft, invoices, contacts, north, south } = books;
    const [ours, theirs] = [
      await contacts.add({ name: 'Buyer', customer: north }),
      await contacts.add({ name: 'Buyer', customer: south }),
    ];
    const unfit = [
      { field: 'contact', message: 'That contact does not fit the other values here. Choose another.' },
    ];

    expect(await problemsOf(draft({ contact: theirs }))).toEqual(unfit);
    const invoice = await draft({ contact: ours.id });
    expect(await problemsOf(invoices.update(invoice, { customer: south }))).toEqual(unfit);
    await contacts.update(ours, { customer: south });
    expect(await problemsOf(invoices.update(invoice, { notes: 'An old choice stays.' }))).toBe('no refusal');
  });

  it('stamps who and when, but not a save that changes nothing', async () => {
    const { draft, invoices, asClerk, asManager, now } = books;
    const invoice = await asClerk(draft);
    expect(invoice).toMatchObject({
      createdBy: { name: 'First Clerk' },
      updatedBy: 'First Clerk',
      approvedAt: null,
    });

    await asManager(() => invoices.update(invoice, { notes: undefined, updatedBy: 'Nobody' }));
    expect((await now(invoice)).updatedBy).toBe('First Clerk');
    const approved = await asManager(() => runTransition(invoices, invoice, 'approve'));
    expect(approved).toMatchObject({ createdBy: { name: 'First Clerk' }, updatedBy: 'First Manager' });
    expect([approved.createdAt, approved.approvedAt]).toEqual([invoice.createdAt, expect.anything()]);
    expect((await actAs({ user: { ...userOf(), id: 999 } }, draft)).createdBy).toBeNull();
  });

  it("carries a child's change through each roll-up and formula above it, and makes no parent stale", async () => {
    const { draft, approve, invoices, customers, payments, north, now } = books;
    const invoice = await approve(await draft());
    const payment = await payments.add({ invoice, amount: '5' });

    expect(payment.invoice).toMatchObject({ paid: '5.00', due: '14.99' });
    expect(await now(north)).toMatchObject({
      owed: '14.99',
      invoiceCount: 1,
      largest: '19.99',
      since: '2026-03-01',
    });
    expect((await invoices.update(invoice, { notes: 'Still fresh.' })).paid).toBe('5.00');
    expect((await customers.update(north, { name: 'Northern', owed: '0' })).owed).toBe('14.99');
    await payments.remove(payment);
    expect((await now(north)).owed).toBe('19.99');
    await restoreRecord(payments, await now(payment));
    expect((await now(north)).owed).toBe('14.99');
  });

  it("sums a tree, and refuses a child's write that breaks a rule above it or closes a circle", async () => {
    const { budgets, now } = books;
    const top = await budgets.add({ own: 1 });
    const middle = await budgets.add({ own: 2, parent: top });
    const leaf = await budgets.add({ own: 4, parent: middle });
    expect((await now(top)).whole).toBe(7);

    expect(await refusalOf(budgets.update(top, { parent: leaf }))).toMatch(/^409 .*circle/);
    await budgets.update(middle, { own: -3 });
    expect(await refusalOf(budgets.remove(leaf))).toMatch(
      /^409 This would break a rule of the budget: Whole /,
    );
    expect([(await now(top)).whole, (await now(leaf)).own]).toEqual([2, 4]);
  });

  it('writes an owned row by its own repository as a change to its owner', async () => {
    const { draft, approve, lines, nail, now } = books;
    const invoice = await draft();
    const added = await lines.add({ invoice, product: nail, quantity: 2 });
    expect([added.amount, (await now(invoice)).total, (await now(nail)).sold]).toEqual(['0.67', '20.66', 2]);

    expect(await problemsOf(lines.update(added, { quantity: 0.5 }))).toEqual([
      { field: 'quantity', message: 'Quantity must be a whole number.' },
    ]);
    expect(await refusalOf(lines.update(added, { invoice: await draft() }))).toBe(
      '409 Invoice cannot be changed.',
    );
    await lines.remove(invoice.lines[0]);
    expect((await approve(await now(invoice))).total).toBe('0.67');
    expect(await refusalOf(lines.update(added, { quantity: 9 }))).toMatch(/^409 .* while it is approved/);
    expect(await refusalOf(lines.add({ invoice, product: nail } as Line))).toMatch(
      /^409 .* while it is approved/,
    );
  });

  it('numbers each series apart, by the date and the tenant, and never gives a number twice', async () => {
    const { tickets, draft, approve, invoices, store } = books;
    const open = async (branch: string, opened: string) => tickets.add({ branch, opened: new Date(opened) });
    const opened = [
      await open('east', '2026-03-31T12:00Z'),
      await open('west', '2026-03-01T12:00Z'),
      await open('east', '2026-04-01T12:00Z'),
      await open('east', '2026-03-02T12:00Z'),
    ];
    expect(opened.map(({ code }) => code)).toEqual(['2603/1-T', '2603/1-T', '2604/1-T', '2603/2-T']);
    await tickets.remove(opened[3]);
    const undone = store.unitOfWork.run(() =>
      open('east', '2026-03-05').then(() => Promise.reject(new Error('No.'))),
    );
    await expect(undone).rejects.toThrow('No.');
    expect((await open('east', '2026-03-09')).code).toBe('2603/3-T');

    const first = await approve(await draft({ issued: '2025-12-31' }));
    expect((await approve(await runTransition(invoices, first, 'reopen'))).number).toBe('INV-2025-0001');
    expect((await approve(await draft())).number).toBe('INV-2026-0001');
  });

  it('blames each field of a set that repeats, in any case, and within the tenant', async () => {
    const { customers, tickets } = books;
    const repeated = (...fields: string[]) =>
      fields.map((field) => ({
        field,
        message: expect.stringMatching(`already has this ${fields.join(' and ')}.`),
      }));
    const seat = (branch: string) => tickets.add({ branch, opened: new Date(), desk: 1, seat: 2 });

    for (const name of ['North', 'NORTH ']) {
      const problems = await problemsOf(customers.add({ name, email: 'north@example.com' }));
      expect(problems).toEqual(repeated('email', 'name'));
    }
    await customers.add({ name: 'North', email: 'other@example.com' });
    await Promise.all([seat('east'), seat('west')]);
    expect(await problemsOf(seat('east'))).toEqual(repeated('desk', 'seat'));
  });
}
