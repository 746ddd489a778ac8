import nunjucks from 'nunjucks';
import { compileView } from '../../src/views/compile-view.js';

const environment = new nunjucks.Environment(null, { autoescape: true, dev: true });
environment.addGlobal('shadowed', 'global').addGlobal('twice', (text: string) => text + text);
environment.addFilter('greet', function (this: { ctx: { name: string } }, text: string) {
  return `${text}, ${this.ctx.name}`;
});

const shared = { name: `<"A" & 'B'\\>`, shadowed: 'shared', none: null };
const own = {
  shadowed: 'own',
  items: [1, 2, 3],
  pairs: new Map([
    ['a', 1],
    ['b', 2],
  ]),
  deep: {
    zero: 0,
    text: 'abc',
    self() {
      return this;
    },
  },
};

it.each([
  '{{ name }} {{ name | safe }} {{ shadowed }} {{ none }} {{ missing }} {{ items }} {{ true }} {{ deep.zero }}',
  '{{ none.a.b }} {{ items[1] }} {{ deep["te" + "xt"].length }} {{ deep.self().self().text.toUpperCase() }}',
  '{{ deep.text.concat(items.join(deep.self().text), deep.text.slice(1)) }} {{ "x".repeat(items.length) }}',
  '{% for a in items %}{% for b in items %}{{ loop.index }}{{ loop.revindex0 }}{% endfor %}{{ loop | dump }}{% endfor %}',
  '{% for key, value in pairs %}{{ key }}={{ value }}{{ loop.last }}{% else %}none{% endfor %}{% for k, v in { x: 1 } %}{{ k }}{% endfor %}',
  '{{ name }}{% set name = "set" %}{{ name }}{% for name in items %}{{ name }}{% set inner = name %}{% endfor %}{{ name }}{{ inner }}',
  '{% set total = 0 %}{% for n in items %}{% set total = total + n %}{% endfor %}{{ total }}',
  '{% set block %}{% set x = 2 %}<b>{{ x }}{{ name }}</b>{% endset %}{{ block }}{{ block | safe }}',
  '{% macro tag(name, end="!") %}<{{ name }}{{ end }}{{ caller(7) if caller }}>{% endmacro %}{{ tag("a") }}{% call(n) tag("b", end=name) %}{{ n }}{% endcall %}',
  '{{ "Hello" | greet }} {{ twice(name) }} {{ name is string }} {{ r/b/i.test(name) }} {% filter upper %}{{ name }}{% endfilter %}',
  '{% block part %}{% set x = 1 %}{{ name }}{{ x }}{% endblock %}{% raw %}{{ name }}{% endraw %}',
])('gives what Nunjucks gives for %s', (source) => {
  const expected = environment.renderString(source, { ...shared, ...own });
  const run = compileView(source, 'view.njk', environment);
  expect([run(own, shared).markup, run(own, shared).markup]).toEqual([expected, expected]);
});

it.each(['', '{% block part %}{% endblock %}'])(
  'hands on what the view set, and changes nothing it was given (%s)',
  (rest) => {
    const given = Object.freeze({ model: 1 });
    const { variables } = compileView(`{% set title = "T" %}${rest}`, 'view.njk', environment)(given, shared);
    expect(variables()).toMatchObject({ title: 'T', model: 1, shadowed: 'shared' });
  },
);
