// How the cost of a roll-up grows with its children, and that of an invoice with its lines.
import assert from 'node:assert/strict';
import { invoicingApp } from '../lib/app.js';
import { emptyDatabase, numbers } from '../lib/database.js';
import { median } from '../lib/load.js';
import { FORM } from '../lib/pages.js';
import { printTable, printTarget, short, whole } from '../lib/report.js';
import { startServer, visit } from '../lib/server.js';

const CHILDREN = [100, 100_000];
const LINES = [10, 100, 1000];
const ARTICLES = 1000;

export async function measureRules(bench) {
  const root = invoicingApp(bench.folder);
  for (const engine of bench.engines) {
    const database = await emptyDatabase(root, engine);
    await fill(database);
    const server = await startServer('purlin', root, database);
    try {
      const post = await posterTo(server);
      report(`${engine}: a roll-up`, 'Children', CHILDREN, await timeRollups(bench, post, database), 1.25);
      report(`${engine}: an invoice`, 'Lines', LINES, await timeInvoices(bench, post, database), 10);
    } finally {
      await server.stop();
      await database.drop();
    }
  }
}

async function fill({ query, settle }) {
  await query(`${numbers(ARTICLES)} INSERT INTO articles (name, price) SELECT 'Article ' || i, 0.335 FROM n`);
  for (const [index, count] of CHILDREN.entries()) {
    await query(`INSERT INTO customers (name, paid, largest) VALUES ('Customer ${index + 1}', ${count}, 1)`);
    await query(`${numbers(count)} INSERT INTO payments (customer_id, amount) SELECT ${index + 1}, 1 FROM n`);
  }
  await settle();
}

/** Gives a function that posts a form, and gives its milliseconds and its answer. */
async function posterTo({ url }) {
  const { token, cookie } = await visit(`${url}/billing/payments/new`);
  return async (path, fields, status = 303) => {
    const body = String(new URLSearchParams([['_csrf', token], ...fields]));
    const started = performance.now();
    const response = await fetch(`${url}/billing/${path}`, {
      method: 'POST',
      headers: { cookie, ...FORM },
      body,
      redirect: 'manual',
    });
    const text = await response.text();
    assert.equal(response.status, status, text.slice(0, 2000));
    return {
      time: performance.now() - started,
      text,
      id: response.headers.get('location')?.split('/').at(-1),
    };
  };
}

/** The median of each step for each size. The sizes take turns, and the first rounds only warm up. */
async function timeInTurns(sizes, rounds, play) {
  const times = sizes.map(() => ({}));
  for (let round = -Math.ceil(rounds / 3); round < rounds; round++) {
    for (const index of sizes.keys()) {
      for (const [step, { time }] of Object.entries(await play(index)))
        if (round >= 0) (times[index][step] ??= []).push(time);
    }
  }
  return Object.keys(times[0]).map((step) => [step, times.map((each) => median(each[step]))]);
}

async function timeRollups({ rounds }, post, { query }) {
  const steps = await timeInTurns(CHILDREN, rounds * 20, async (index) => {
    const add = await post('payments/new', Object.entries({ customer: index + 1, amount: '5' }));
    const change = await post(`payments/${add.id}/edit`, [['amount', '7']]);
    return { add, change, 'delete the largest': await post(`payments/${add.id}/delete`, []) };
  });
  const stored = await query('SELECT paid, largest FROM customers ORDER BY id');
  assert.deepEqual(
    stored.map(({ paid, largest }) => [Number(paid), Number(largest)]),
    CHILDREN.map((count) => [count, 1]),
  );
  return steps;
}

function timeInvoices({ rounds }, post, { query }) {
  const cells = (rows) =>
    rows.flatMap((row, index) =>
      Object.entries(row).map(([name, value]) => [`lines[${index}].${name}`, value]),
    );
  return timeInTurns(LINES, rounds, async (index) => {
    const rows = Array.from({ length: LINES[index] }, (_, line) => ({
      article: line + 1,
      quantity: 3,
      unitPrice: '',
    }));
    const refresh = await post('invoices/new', [...cells(rows), ['_react', '']], 200);
    assert(
      refresh.text.includes((LINES[index] * 1.01).toLocaleString('en-US', { minimumFractionDigits: 2 })),
    );
    const create = await post('invoices/new', cells(rows));
    const stored = await query(`SELECT id FROM invoice_lines WHERE invoice_id = ${create.id} ORDER BY id`);
    const changed = stored.map(({ id }, line) => ({ ...rows[line], id, quantity: 4, unitPrice: '0.335' }));
    const save = await post(`invoices/${create.id}/edit`, cells(changed));
    const [{ total }] = await query(`SELECT total FROM invoices WHERE id = ${create.id}`);
    assert.equal(Number(total), (LINES[index] * 134) / 100);
    return { refresh, create, 'change every line': save };
  });
}

function report(title, unit, sizes, steps, most) {
  printTable(
    `${title}, in milliseconds`,
    [unit, ...sizes.map(whole)],
    steps.map(([step, times]) => [step, ...times.map(short)]),
  );
  console.log();
  const [smaller, larger] = sizes.slice(-2).map(whole);
  for (const [step, times] of steps)
    printTarget(`${step}: ${larger} ${unit.toLowerCase()} over ${smaller}`, times.at(-1) / times.at(-2), {
      most,
    });
}
