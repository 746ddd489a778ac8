import { restoreRecord, runTransition } from 'purlin';
import { ModelMetadata } from '../../../src/model/model-metadata.js';
import { matching } from '../../../src/records/look-up-matches.js';
import { openBooks, refusalOf, type Books } from '../books/books.js';
import { Payment, type Invoice } from '../books/models.js';
import { problemsOf, type EmptyStore } from '../stores.js';

export function workflowsContract(emptyStore: EmptyStore) {
  let books: Books;
  const run = (invoice: Invoice, name: string, values = {}) =>
    runTransition(books.invoices, invoice, name, values);
  beforeEach(async () => void (books = await openBooks(emptyStore)));

  it('changes the state only by a transition', async () => {
    const { draft, invoices } = books;
    const refused = [{ field: 'status', message: 'Status changes only by the steps of its workflow.' }];

    expect(await problemsOf(draft({ status: 'paid' }))).toEqual(refused);
    const invoice = await draft();
    expect(await problemsOf(invoices.update(invoice, { status: 'approved' }))).toEqual(refused);
    expect(await refusalOf(run(invoice, 'pay'))).toBe(
      '409 "Pay" is not possible while this invoice is draft.',
    );
    await expect(run(invoice, 'send')).rejects.toThrow('It has: approve, reject, reopen, pay.');
  });

  it('refuses a user without the role, the author, and a record that fails the condition', async () => {
    const { draft, approve, asClerk, asManager } = books;
    const [theirs, own, empty] = [await asClerk(draft), await asManager(draft), await draft({ lines: [] })];

    expect(await refusalOf(asClerk(() => approve(theirs)))).toMatch(/^403 .* right to do this: Approve/);
    expect(await refusalOf(asManager(() => approve(own)))).toMatch(
      /^403 "Approve" must be done by someone else/,
    );
    expect(await refusalOf(approve(empty))).toBe('403 An invoice needs a line.');
    expect((await asManager(() => approve(theirs))).status).toBe('approved');
  });

  it('needs the values that a transition asks for', async () => {
    const invoice = await books.draft();

    expect(await problemsOf(run(invoice, 'reject'))).toEqual([
      { field: 'reason', message: 'Reason is required.' },
    ]);
    const rejected = await run(invoice, 'reject', { reason: 'Wrong rate.' });
    expect(rejected).toMatchObject({ status: 'rejected', reason: 'Wrong rate.', number: null });
    expect((await run(rejected, 'reopen')).reason).toBeNull();
  });

  it('locks a record and its rows outside the editable states, but for the exceptions', async () => {
    const { draft, approve, invoices } = books;
    const invoice = await approve(await draft());
    const [line] = invoice.lines;
    const locked = '409 This invoice cannot be changed or deleted while it is approved.';

    for (const changes of [{ issued: '2026-03-02' }, { lines: [] }, { lines: [{ ...line, quantity: 2 }] }])
      expect(await refusalOf(invoices.update(invoice, changes))).toBe(locked);
    expect(await refusalOf(run(invoice, 'pay', { issued: '2026-03-02' }))).toBe(locked);
    expect(await refusalOf(invoices.remove(invoice))).toBe(locked);
    const changed = await invoices.update(invoice, { notes: 'Packed.', lines: [{ ...line, packed: true }] });
    expect(changed).toMatchObject({ notes: 'Packed.', lines: [{ packed: true }] });
  });

  it('moves a locked total only by what the write itself changes', async () => {
    const { draft, approve, invoices, products, payments, saw, now } = books;
    const [locked, open] = [await approve(await draft()), await draft()];
    await products.update(saw, { cost: '2' });
    await payments.add({ invoice: locked, amount: '4' });

    expect(await run(await now(locked), 'pay')).toMatchObject({ due: '15.99', lines: [{ margin: '7.99' }] });
    expect((await invoices.update(open, { notes: 'Open.' })).lines[0].margin).toBe('17.99');
  });

  it('lets one of two simultaneous transitions win, and none approve what has changed meanwhile', async () => {
    const { draft, approve, invoices, north, now } = books;
    const [invoice, other] = [await draft(), await draft()];
    const outcomes = await Promise.all([approve(invoice), approve(invoice)].map(refusalOf));

    expect(outcomes.sort()).toEqual([
      '409 "Approve" is not possible while this invoice is approved.',
      'allowed',
    ]);
    expect((await now(north)).owed).toBe('19.99');
    await invoices.update(other, { lines: [{ ...other.lines[0], quantity: 100 }] });
    expect(await refusalOf(approve(other))).toMatch(/^409 Someone else changed/);
  });

  it('starts work after the commit, and never after a rollback', async () => {
    const { draft, approve, asManager, store, outbox } = books;
    const invoice = await draft();
    const undone = store.unitOfWork.run(() => approve(invoice).then(() => Promise.reject(new Error('No.'))));
    await expect(undone).rejects.toThrow('No.');
    await store.unitOfWork.run(async () => {
      await asManager(() => approve(invoice));
      expect(outbox.sent).toEqual([]);
    });

    expect(outbox.sent).toEqual(['INV-2026-0001 First Manager']);
  });

  it('offers no archived record in a look-up, even for its code', async () => {
    const { draft, payments } = books;
    const payment = await payments.add({ invoice: await draft(), amount: '1' });
    const found = async () => (await matching(ModelMetadata.of(Payment), payments, 'P001')).items.length;

    expect(await found()).toBe(1);
    await payments.remove(payment);
    expect(await found()).toBe(0);
  });

  it('archives in place of deleting: out of lists and choices, readable, and restored', async () => {
    const { draft, customers, invoices, north, now } = books;
    const names = async (archived?: 'only' | 'also') =>
      (await customers.page({ archived })).items.map(({ name }) => name);
    const invoice = await draft();
    await customers.remove(north);
    const archived = await now(north);

    expect([await names(), await names('only'), await names('also')]).toEqual([
      ['South'],
      ['North'],
      ['North', 'South'],
    ]);
    expect((await invoices.update(invoice, { notes: 'Its customer stays.' })).customer.name).toBe('North');
    expect(await problemsOf(draft())).toEqual([
      { field: 'customer', message: 'That customer is archived. Choose another, or restore it.' },
    ]);
    for (const write of [
      () => customers.update(archived, { name: 'Other' }),
      () => customers.remove(archived),
    ])
      expect(await refusalOf(write())).toBe('409 This customer is archived. Restore it first.');
    const restored = await restoreRecord(customers, archived);
    expect(await names()).toEqual(['North', 'South']);
    expect(await refusalOf(restoreRecord(customers, restored))).toBe('409 This customer is not archived.');
  });
}
