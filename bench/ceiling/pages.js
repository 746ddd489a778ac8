// The hand-written views as string concatenation. They are translated once, at start-up, so that the markup
// is written in one place: each becomes one plain function, with no template engine left at run time.
import { readFileSync } from 'node:fs';
import sanitize from 'sanitize-html';

const read = (name) => readFileSync(new URL(`../hand-written/views/${name}.njk`, import.meta.url), 'utf8');
const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const escape = (value) => {
  const text = String(value ?? '');
  return /[&<>"']/.test(text) ? text.replace(/[&<>"']/g, (character) => ENTITIES[character]) : text;
};
const days = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: 'UTC' });

const functions = {
  escape,
  sanitize,
  whole: new Intl.NumberFormat('en-US').format,
  money: new Intl.NumberFormat('en-US', { minimumFractionDigits: 2 }).format,
  day: (text) => days.format(new Date(text)),
  capitalize: (text) => text[0].toUpperCase() + text.slice(1),
  urlencode: encodeURIComponent,
  range: (from, to) => Array.from({ length: to - from }, (_, index) => from + index),
};

/** Only the few forms that those views use. */
function expression(source) {
  return source
    .replace(/(\([^()]*\)|[\w.]+) \| (\w+)/, '$2($1)')
    .replace(/\(([^()]+) if (\w+) else ([^()]+)\)/, '($2 ? $1 : $3)')
    .replace(
      /^(.+) if (.+?)(?: else (.+))?$/,
      (_, value, test, other = '""') => `${test} ? ${value} : ${other}`,
    );
}

function statement(part) {
  const [, mark, inner] = /^\{([{%]) (.*) [%}]\}$/.exec(part) ?? [];
  if (!mark) return `html += ${JSON.stringify(part)};`;
  if (mark === '{') {
    return inner.endsWith(' | safe')
      ? `html += ${expression(inner.slice(0, -7))};`
      : `html += escape(${expression(inner)});`;
  }
  const [, tag, rest] = /^(\w+) ?(.*)$/.exec(inner);
  if (tag === 'set') return `const ${rest.replace(/= (.*)/, (_, value) => `= ${expression(value)}`)};`;
  if (tag === 'for') return `for (const ${rest.replace(' in ', ' of ')}) {`;
  return { if: `if (${rest}) {`, else: '} else {' }[tag] ?? '}';
}

function compile(name) {
  const block = (title) => new RegExp(`{% block ${title} %}(.*?){% endblock %}`, 's');
  const source = ['title', 'trail', 'content'].reduce(
    (page, title) => page.replace(block(title), () => block(title).exec(read(name))[1]),
    read('layout'),
  );
  const body = source
    .split(/(\{\{ .*? \}\}|\{% .*? %\})/)
    .map(statement)
    .join('\n');
  const variables = 'user, token, version, product, categories, items, total, page, pages, first, q';
  const make = new Function(
    ...Object.keys(functions),
    `return ({ ${variables} }) => { let html = '';\n${body}\nreturn html; };`,
  );
  return make(...Object.values(functions));
}

export const [index, details, edit] = ['index', 'details', 'edit'].map(compile);
