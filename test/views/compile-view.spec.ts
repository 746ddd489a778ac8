import { readdirSync, readFileSync } from 'node:fs';
import { jest } from '@jest/globals';
import nunjucks from 'nunjucks';
import { currentRequest } from '../../src/support/current-request.js';
import { compileLightly, compileView, type RunView } from '../../src/views/compiler/compile-view.js';
import { LightCompiler, NeedsNunjucks } from '../../src/views/compiler/light-compiler.js';
import { ViewScope } from '../../src/views/compiler/view-scope.js';
import * as purlinsHelpers from '../../src/views/helpers/index.js';
import type { Call } from '../../src/views/view-engine.js';

const messages = new Map([['Edit {name}', '<{name}> & {name} {{other}} {unknown}']]);
const helpers = {
  t: purlinsHelpers.t,
  echo: ({ options, body }: Call, ...args: unknown[]) =>
    JSON.stringify([args, options, body?.(7, 8).toString()]),
};

const environment = new nunjucks.Environment(null, { autoescape: true, dev: true });
environment.addGlobal('shadowed', 'global').addGlobal('twice', (text: string) => text + text);
environment.addFilter('greet', function (this: { ctx: { name: string } }, text: string) {
  return `${text}, ${this.ctx.name}`;
});
for (const [name, helper] of Object.entries(helpers)) {
  environment.addGlobal(name, (...args) => {
    const { __keywords, caller, ...options } = args.at(-1)?.__keywords ? args.pop() : {};
    return Reflect.apply(helper, undefined, [{ options, body: caller }, ...args]);
  });
}

const inRequest = <T>(work: () => T) => currentRequest.run({ messages } as never, work);
const scopeOf = (given: Record<string, unknown>) =>
  new ViewScope(environment, given, shared, undefined, messages);

function expectAsNunjucks(source: string, run: RunView) {
  const expected = inRequest(() => environment.renderString(source, { ...shared, ...own }));
  expect(inRequest(() => [run(scopeOf(own)), run(scopeOf(own))])).toEqual([expected, expected]);
}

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
  '{% set block %}{% set x = 2 %}<b>{{ x }}{{ name }}</b>{% endset %}{{ block }}{{ block | safe }}',
  '{{ "Hello" | greet }} {{ twice(name) }} {{ name is string }} {{ r/b/i.test(name) }} {% filter upper %}{{ name }}{% endfilter %}',
  '{% for a in items %}{{ last }}{% set last = a %}{% endfor %}{{ last }}{% for a in items %}{{ name }}{% set name = a %}{% endfor %}',
  '{% for a in none %}x{% else %}{{ name }}{% endfor %}{% for a in "ab" %}{{ a }}{% endfor %}{% for a in deep %}x{% else %}y{% endfor %}',
  '{% set a, b = 1 %}{% if a %}{% set name = missing %}{% endif %}{{ a }}{{ b }}{{ name }}{% switch a %}{% case 1 %}one{% endswitch %}',
  '{{ echo() }} {{ echo(1, name, a=items, b=echo(2)) }} {% call(a, b) echo(1, c=2) %}{% set x = a %}{{ x }}{{ b }}{{ name }}{% endcall %}{{ x }}',
  '{% for n in items %}{% call echo() %}{{ n }}{{ loop.index }}{% call(n) echo(n) %}{{ n }}{% endcall %}{% endcall %}{% endfor %}',
  '{{ t("Edit {name}", name=name) }} {{ t("Edit {name}", other=none, name=name | safe) }} {{ t("Edit {name}") }} {{ t("<{a}>", { a: 1 }) }}',
  '{% set t = twice %}{{ t("Edit {name}") }}{% for echo in [twice] %}{{ echo("a", b=1) }}{% endfor %}',
  '{{ (1, 2) }} {{ -items[0] ** 2 // 3 % 2 }} {{ 2 in items }} {{ "a" ~ 1 if not none else 2 }} {{ { a: [1], "b": 2 } | dump }}',
  '{% if none %}a{% elif 1 < 2 <= 3 %}b{% else %}c{% endif %}{% switch 3 %}{% case 1 %}{% default %}d{% endswitch %}{{ 4 is divisibleby(2) }}',
  '{% call twice("a") %}{{ name }}{% endcall %}{% verbatim %}{{ x }}{% endverbatim %}{# note #}{{ range(2) | join(d="-") }}',
  '',
  '"${x}` \\ \u2028 </script>{% raw %}{{ name }}{% endraw %}',
])('a plain function gives what Nunjucks gives for %s', (source) => {
  expectAsNunjucks(source, compileLightly(source, environment, helpers));
});

it.each([
  '{% set total = 0 %}{% for n in items %}{% set total = total + n %}{% endfor %}{{ total }}',
  '{% macro tag(name, end="!") %}<{{ name }}{{ end }}{{ caller(7) if caller }}>{% endmacro %}{{ tag("a") }}{% call(n) tag("b", end=name) %}{{ n }}{% endcall %}',
  '{% block part %}{% set x = 1 %}{{ name }}{{ x }}{% endblock %}{% raw %}{{ name }}{% endraw %}',
  '{% for n in items %}{% set n = n * 2 %}{{ n }}{% endfor %}',
  '{% call(a, c=3) echo() %}{{ a }}{{ c }}{% endcall %}',
])('leaves to Nunjucks %s', (source) => {
  expect(() => compileLightly(source, environment, helpers)).toThrow(NeedsNunjucks);
  expectAsNunjucks(source, compileView(source, 'view.njk', environment, helpers));
});

it('does not hide a failure of its own by leaving the view to Nunjucks', () => {
  const toCode = jest.spyOn(LightCompiler.prototype, 'toCode').mockReturnValue('not JavaScript');
  expect(() => compileView('{{ name }}', 'view.njk', environment, helpers)).toThrow('Unexpected identifier');
  toCode.mockRestore();
});

it("makes a plain function of each of Purlin's views that has no macro", () => {
  const names = readdirSync('views', { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.njk'),
  );
  const sources = names
    .map((name) => readFileSync(`views/${name}`, 'utf8'))
    .filter((text) => !text.includes('macro'));
  expect(sources.length).toBeGreaterThan(40);
  for (const source of sources)
    expect(compileLightly(source, environment, purlinsHelpers)).toBeInstanceOf(Function);
});

it.each(['', '{% block part %}{% endblock %}'])(
  'hands on what the view set, and changes nothing it was given (%s)',
  (rest) => {
    const scope = scopeOf(Object.freeze({ model: 1 }));
    compileView(`{% set title = "T" %}${rest}`, 'view.njk', environment, helpers)(scope);
    expect(scope.ctx).toMatchObject({ title: 'T', model: 1, shadowed: 'shared' });
  },
);
