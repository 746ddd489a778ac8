// Random histories of invoices and payments, beside a plain model of them in whole cents.
import fc from 'fast-check';
import { restoreRecord, runTransition, SaveRefusedError } from 'purlin';
import { openBooks, type Books } from '../books/books.js';
import type { EmptyStore } from '../stores.js';

const seed = Number(process.env.PURLIN_TEST_SEED ?? 1);
const numRuns = Number(process.env.PURLIN_TEST_RUNS ?? 1);

interface PlainInvoice {
  id: number;
  customer: number;
  issued: string;
  status: string;
  number: string | null;
  /** Quantities, and prices in thousandths. */
  lines: [number, bigint][];
}

interface PlainPayment {
  id: number;
  invoice: number;
  cents: bigint;
  isArchived: boolean;
}

const magnitude = (value: bigint) => (value < 0n ? -value : value);
const spelled = (value: bigint, scale = 2) => {
  const digits = String(magnitude(value)).padStart(scale + 1, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
};
const centsOf = (thousandths: bigint) =>
  ((magnitude(thousandths) + 5n) / 10n) * (thousandths < 0n ? -1n : 1n);
const added = (values: bigint[]) => values.reduce((total, value) => total + value, 0n);

const MOVES: Record<string, [from: string[], to: string]> = {
  approve: [['draft'], 'approved'],
  reopen: [['approved'], 'draft'],
  pay: [['approved'], 'paid'],
};

class PlainBooks {
  invoices: PlainInvoice[] = [];
  payments: PlainPayment[] = [];
  counts = new Map<string, number>();

  totalOf = ({ lines }: PlainInvoice) =>
    added(lines.map(([quantity, price]) => centsOf(BigInt(quantity) * price)));
  paidOn = ({ id }: PlainInvoice) =>
    added(this.payments.filter((each) => each.invoice === id && !each.isArchived).map(({ cents }) => cents));

  customer(id: number) {
    const own = this.invoices.filter(({ customer }) => customer === id);
    const approved = own.filter(({ status }) => status === 'approved');
    const totals = own.map(this.totalOf).sort((one, other) => Number(other - one));
    const days = own.filter(({ status }) => status !== 'draft').map(({ issued }) => issued);
    return {
      owed: spelled(added(approved.map((each) => this.totalOf(each) - this.paidOn(each)))),
      invoiceCount: own.length,
      largest: totals.length > 0 ? spelled(totals[0]) : null,
      since: days.sort()[0] ?? null,
    };
  }

  invoice(invoice: PlainInvoice) {
    const [total, paid] = [this.totalOf(invoice), this.paidOn(invoice)];
    const { id, number, status } = invoice;
    return { id, number, status, total: spelled(total), paid: spelled(paid), due: spelled(total - paid) };
  }
}

// Prices that end in 5 are the ones that rounding can get wrong.
const price = fc.oneof(
  fc.bigInt(0n, 9_999_999n),
  fc.bigInt(0n, 999n).map((tens) => tens * 10n + 5n),
);
const moves = fc.record({
  kind: fc.constantFrom(
    ...['add', 'add', 'edit', 'edit', 'delete', 'approve', 'approve', 'reopen', 'pay'],
    ...['receive', 'receive', 'move', 'archive'],
  ),
  pick: fc.nat(),
  customer: fc.constantFrom(1, 2),
  issued: fc.constantFrom('2025-12-31', '2026-01-01', '2026-06-15'),
  lines: fc.array(fc.tuple(fc.integer({ min: -9, max: 99 }), price), { minLength: 1, maxLength: 3 }),
  cents: fc.bigInt(-9999n, 999_999n),
  isUndone: fc.nat(7).map((draw) => draw === 0),
});
type Move = typeof moves extends fc.Arbitrary<infer T> ? T : never;

/** Makes the move in the store, and gives what it does to the plain model; nothing where that model forbids it. */
async function play(books: Books, plain: PlainBooks, move: Move): Promise<(() => unknown) | undefined> {
  const { kind, pick, customer, issued, lines, cents } = move;
  const { invoices, payments } = books;
  const rows = lines.map(([quantity, each]) => ({
    product: books.nail,
    quantity,
    unitPrice: spelled(each, 3),
  }));
  const [invoice, payment] = [
    plain.invoices[pick % plain.invoices.length],
    plain.payments[pick % plain.payments.length],
  ];
  const attempt = async (isAllowed: boolean, write: Promise<unknown>, effect: () => unknown) => {
    if (isAllowed) return write.then(() => effect);
    await expect(write).rejects.toThrow(SaveRefusedError);
  };

  if (kind === 'add' || !invoice) {
    const { id } = await books.draft({ customer, issued, lines: rows });
    return () => plain.invoices.push({ id, customer, issued, lines, status: 'draft', number: null });
  }
  const stored = (await invoices.find(invoice.id))!;
  const isDraft = invoice.status === 'draft';
  if (kind === 'edit') {
    const kept = rows.map((row, index) => ({ ...stored.lines[index], ...row }));
    // The new row of nothing makes it a change, whatever was drawn.
    const write = invoices.update(stored, {
      customer,
      issued,
      lines: [...kept, { ...rows[0], quantity: 0 }],
    } as never);
    return attempt(isDraft, write, () => Object.assign(invoice, { customer, issued, lines }));
  }
  if (kind === 'delete') {
    const isFree = isDraft && !plain.payments.some((each) => each.invoice === invoice.id);
    return attempt(isFree, invoices.remove(stored), () =>
      plain.invoices.splice(plain.invoices.indexOf(invoice), 1),
    );
  }
  if (kind in MOVES) {
    const [from, to] = MOVES[kind];
    return attempt(from.includes(invoice.status), runTransition(invoices, stored, kind), () => {
      invoice.status = to;
      if (kind !== 'approve' || invoice.number) return;
      const year = invoice.issued.slice(0, 4);
      plain.counts.set(year, (plain.counts.get(year) ?? 0) + 1);
      invoice.number = `INV-${year}-${String(plain.counts.get(year)).padStart(4, '0')}`;
    });
  }
  if (kind === 'receive' || !payment) {
    const { id, receipt } = await payments.add({ invoice: stored, amount: spelled(cents) });
    expect(receipt).toBe(`P${String(plain.payments.length + 1).padStart(3, '0')}`);
    return () => plain.payments.push({ id, invoice: invoice.id, cents, isArchived: false });
  }
  const received = (await payments.find(payment.id))!;
  if (kind === 'move' && !payment.isArchived) {
    await payments.update(received, { invoice: stored, amount: spelled(cents) });
    return () => Object.assign(payment, { invoice: invoice.id, cents });
  }
  await (payment.isArchived ? restoreRecord(payments, received) : payments.remove(received));
  return () => (payment.isArchived = !payment.isArchived);
}

export function randomBooksContract(emptyStore: EmptyStore) {
  it('agrees with a plain model after each step of a random history', async () => {
    for (const history of fc.sample(fc.array(moves, { minLength: 120, maxLength: 120 }), { seed, numRuns })) {
      const [books, plain] = [await openBooks(emptyStore), new PlainBooks()];
      const undo = new Error('Undone.');
      for (const move of history) {
        const effect = await books.store.unitOfWork
          .run(() => play(books, plain, move).then((made) => (move.isUndone ? Promise.reject(undo) : made)))
          .catch((error) => (error === undo ? undefined : Promise.reject(error)));
        effect?.();
        expect((await books.customers.page()).items).toMatchObject([plain.customer(1), plain.customer(2)]);
        expect((await books.invoices.page({ size: 100, shallow: true })).items).toMatchObject(
          plain.invoices.map((invoice) => plain.invoice(invoice)),
        );
      }
      expect(plain.counts.size).toBe(2);
    }
  });

  it('leaves no gap, no repeat and no drift after writes that all come at once', async () => {
    const books = await openBooks(emptyStore);
    const { draft, approve, invoices, payments, north, south, now } = books;
    const drafts = await Promise.all(
      [0, 1, 2, 3, 4, 5, 6, 7].map((n) => draft({ customer: n % 2 ? north : south })),
    );
    // Each goes to the other customer, so that half the moves cross the other half.
    const moved = await Promise.all(
      drafts.map((each, n) => invoices.update(each, { customer: n % 2 ? south : north })),
    );
    const [approved, received] = await Promise.all([
      Promise.all(moved.map(approve)),
      Promise.all([...moved, ...moved].map((invoice) => payments.add({ invoice, amount: '0.10' }))),
    ]);

    expect(approved.map(({ number }) => number).sort()).toEqual(drafts.map((_, n) => `INV-2026-000${n + 1}`));
    expect(received.map(({ receipt }) => Number(receipt.slice(1))).sort((a, b) => a - b)).toEqual(
      received.map((_, n) => n + 1),
    );
    for (const customer of [north, south])
      expect(await now(customer)).toMatchObject({ owed: '79.16', invoiceCount: 4 });
  });
}
