// The pages that are measured, and the check that each server gives the same ones.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { load } from 'cheerio';
import { visit } from './server.js';

const LIST = '/shop/products';
const anyId = (rows) => 1 + Math.floor(Math.random() * rows);

export const pages = {
  list: () => ({ path: LIST }),
  search: () => ({ path: `${LIST}?q=kettle` }),
  details: ({ rows }) => ({ path: `${LIST}/${anyId(rows)}` }),
  edit: ({ rows }) => ({ path: `${LIST}/${anyId(rows)}/edit` }),
  create: ({ token, stock = anyId(100_000) }) => ({
    method: 'POST',
    status: 303,
    path: `${LIST}/new`,
    body: String(new URLSearchParams({ ...newProduct(), stock, _csrf: token, _nonce: token })),
  }),
};

export const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

function newProduct() {
  return {
    name: `New ${randomUUID()}`,
    price: '12.50',
    active: 'true',
    released: '2024-03-01',
    status: 'listed',
    contact: 'sales@example.com',
    description: '<p>Made up.</p>',
    category: '3',
  };
}

/** A visitor of each server: its cookies and its token. */
export function visitorsOf(servers, cookie) {
  return Promise.all(servers.map((server) => visit(`${server.url}${LIST}/1/edit`, cookie)));
}

export async function checkAnswers(servers, database, cookie) {
  const visitors = await visitorsOf(servers, cookie);
  const expected = {
    [LIST]: `1–25 of ${database.rows.toLocaleString('en-US')}`,
    [`${LIST}?q=kettle`]: `1–25 of ${(database.rows / 10).toLocaleString('en-US')}`,
    [`${LIST}/7`]: 'Brass hinge 7',
    [`${LIST}/7/edit`]: 'Edit Brass hinge 7',
  };
  for (const [path, text] of Object.entries(expected)) {
    const answers = [];
    for (const { url } of servers) answers.push(outline((await visit(url + path, cookie)).html));
    assert(answers[0].includes(text), `${path} lacks "${text}".`);
    assert.equal(answers[0].includes('Sign out'), Boolean(cookie));
    servers.forEach(({ name }, index) =>
      assert.deepEqual({ name, path, page: answers[index] }, { name, path, page: answers[0] }),
    );
  }
  for (const [index, { url, name }] of servers.entries()) {
    const { path, ...request } = pages.create({ ...visitors[index], stock: 1200 });
    const post = (sent) =>
      fetch(url + path, {
        ...request,
        headers: { ...FORM, cookie: sent, connection: 'close' },
        redirect: 'manual',
      });
    assert.equal((await post('')).status, 403, `${name} takes a forged post.`);
    const saved = outline(
      (await visit(servers[0].url + (await post(visitors[index].cookie)).headers.get('location'))).html,
    );
    for (const text of [
      new URLSearchParams(request.body).get('name'),
      '12.50',
      '1,200',
      'Yes',
      'Mar 1, 2024',
      'Category 3',
    ]) {
      assert(saved.includes(text), `${name} did not save "${text}".`);
    }
  }
  await removeCreated(database);
}

export function removeCreated(database) {
  return database.query(`DELETE FROM products WHERE id > ${database.rows}`);
}

/** Every element, attribute and text, less white space, tokens and the versions of assets. Only Purlin draws its icons. */
function outline(html) {
  const $ = load(html);
  $('[name=_csrf], [name=_nonce], [name=_version]').attr('value', '');
  $('svg').replaceWith('<svg></svg>');
  $('[href*=_duplicate]').attr('href', '');
  $('[data-rich-text]').attr('data-rich-text', '');
  $('link').attr('href', '');
  $('script').attr('src', '');
  const walk = (node) => {
    if (node.type === 'text') return node.data.replace(/\s+/g, ' ').trim() || [];
    const attributes = Object.entries(node.attribs ?? {}).map(([name, value]) => ` ${name}="${value}"`);
    return [
      `<${node.name}${attributes.sort().join('')}>`,
      ...(node.children ?? []).flatMap(walk),
      `</${node.name}>`,
    ];
  };
  return walk($('html')[0]);
}
