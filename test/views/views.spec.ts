import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get } from '@nestjs/common';
import { load } from 'cheerio';
import { Area, Form, view, type ViewResult } from 'purlin';
import { createNotes, Note, NoteEntity } from '../support/notes.js';
import { serve } from '../support/site.js';

let result: ViewResult;

@Controller('order-lines')
class OrderLinesController {
  @Get() showAll() {
    return result;
  }
}

@Area({ name: 'shop', controllers: [OrderLinesController], entities: [NoteEntity] })
class ShopArea {}

@Controller('outside')
class OutsideController {
  @Get() showAll() {
    return result;
  }
}

const site = serve({
  imports: [ShopArea],
  controllers: [OutsideController],
  tables: createNotes,
  options: {
    title: 'Test shop',
    views: { globals: { year: 2001 }, filters: { shout: (text: string) => `${text}!` } },
  },
});

const OWN = 'areas/shop/views/order-lines';
const PAGE = `${OWN}/show-all`;
const SHARED = 'views/shared';
const BARE = { [`${SHARED}/_layout`]: '{{ renderBody() }}' };

/** The page, or the message of its error, in an app that has just these views. */
async function render(views: Record<string, string>, given: ViewResult = view(), path = '/shop/order-lines') {
  for (const folder of ['areas', 'views']) rmSync(join(site.root, folder), { recursive: true, force: true });
  for (const [name, source] of Object.entries(views)) site.write(`${name}.njk`, source);
  result = given;
  site.errors.length = 0;
  const { text } = await site.get(path);
  return (site.errors[0]?.error as Error | undefined)?.message ?? text;
}

const inLayout = (layout: string, page: string, more = {}) =>
  render({ [`${SHARED}/_layout`]: layout, [PAGE]: page, ...more });
const section = (name: string, text = name) => `{% call section("${name}") %}${text}{% endcall %}`;

describe('look-up', () => {
  test("L1 tries the controller's folder, the area's shared one, and the app's", async () => {
    const folders = [OWN, 'areas/shop/views/shared', SHARED];
    for (const [index, nearest] of folders.entries()) {
      const views = folders.slice(index).flatMap((folder) => [
        [`${folder}/show-all`, `${folder} {{ partial("_part") }}`],
        [`${folder}/_part`, folder],
        [`${folder}/frame`, `${folder} {{ renderBody() }}`],
      ]);
      expect(await render(Object.fromEntries(views), view(0, { layout: 'frame' }))).toBe(
        `${nearest} ${nearest} ${nearest}`,
      );
    }
  });

  test('L1 looks in views/<controller> outside any area', async () => {
    expect(
      await render(
        { ...BARE, 'views/outside/show-all': 'own', [`${SHARED}/show-all`]: 'shared' },
        view(),
        '/outside',
      ),
    ).toBe('own');
  });

  test('L2 takes a name that starts with ~ or / as a path from the root, and goes no higher', async () => {
    for (const name of ['~/views/x.njk', '/views/x.njk', '~/views/x'])
      expect(await render({ ...BARE, 'views/x': 'exact' }, view(0, { name }))).toBe('exact');

    expect(await render({}, view(0, { name: '../x' }))).toContain('cannot hold ".."');
    expect(await render({}, view(0, { name: '/.env' }))).toContain('was not found');
  });

  test('L2 lists every path that it tried', async () => {
    expect((await render({})).split('\n  ')).toEqual([
      'The view "show-all" was not found. Create one of these:',
      `${PAGE}.njk`,
      'areas/shop/views/shared/show-all.njk',
      'views/shared/show-all.njk',
      expect.stringMatching(/^\.\..*views\/shared\/show-all.njk$/),
    ]);
  });

  test("L3 does not give an area the page of the app's controller of that name", async () => {
    expect(await render({ 'views/order-lines/show-all': 'public' })).toContain('was not found');
  });
});

describe('layouts', () => {
  test('L4 puts a page, but no partial, in the nearest _layout', async () => {
    const views = {
      [PAGE]: '{{ partial("_part") }}',
      [`${SHARED}/_part`]: 'x',
      [`${SHARED}/_layout`]: 'app({{ renderBody() }})',
    };
    expect(await render(views)).toBe('app(x)');
    expect(await render({ ...views, 'areas/shop/views/shared/_layout': 'area({{ renderBody() }})' })).toBe(
      'area(x)',
    );
  });

  test("has a default one, with the page's title", async () => {
    const $ = load(await render({ [PAGE]: '{% set title = "A <b>" %}<p>x</p>' }));
    expect([$('title').text(), $('main p').text()]).toEqual(['A <b> · Test shop', 'x']);
  });

  test("lets a view choose one or none, and the result override the view's choice", async () => {
    const views = {
      [PAGE]: '{% set layout = "a" %}x',
      [`${SHARED}/a`]: 'a({{ renderBody() }})',
      [`${SHARED}/b`]: 'b({{ renderBody() }})',
    };
    expect(await render(views)).toBe('a(x)');
    expect(await render(views, view(0, { layout: 'b' }))).toBe('b(x)');
    expect(await render({ [PAGE]: '{% set layout = false %}x' })).toBe('x');
  });

  test("lets a view use Nunjucks's own extends and macros", async () => {
    const views = {
      'views/base': '<{% block a %}{% endblock %}>',
      'views/macros': '{% macro b(x) %}{{ x }}{{ url("showAll") }}{% endmacro %}',
    };
    const page =
      '{% extends "base.njk" %}{% block a %}{% from "macros.njk" import b %}{{ b("&") }}{% endblock %}';
    expect(await render({ ...views, [PAGE]: page })).toBe('<&amp;/shop/order-lines>');
  });

  test('L5 requires a section unless it is optional, and ignores case', async () => {
    const layout =
      '{{ renderSection("SIDE") }}|{{ renderSection("foot", required=false) }}|{{ hasSection("foot") }}|{{ renderBody() }}';
    expect(await inLayout(layout, `${section('Side', '<b>{{ "<" }}</b>')}x`)).toBe('<b>&lt;</b>||false|x');
    expect(await inLayout(layout, 'x')).toContain('has no section "SIDE"');
  });

  test.each([
    ['defined twice', '{{ renderBody() }}{{ renderSection("a") }}', section('a') + section('A')],
    ['rendered twice', '{{ renderBody() }}{{ renderSection("a") }}{{ renderSection("a") }}', section('a')],
    ['never calls renderSection("a")', '{{ renderBody() }}', section('a')],
    ['renderBody() is called twice', '{{ renderBody() }}{{ renderBody() }}', ''],
    ['must call renderBody()', '{{ renderSection("a") }}', section('a')],
    ['Only a layout can call renderBody()', '', '{{ renderBody() }}'],
  ])('L6 says: %s', async (message, layout, page) => {
    expect(await inLayout(layout, page)).toContain(message);
  });

  test('L7 shows a layout only the sections of the page directly inside it', async () => {
    const outer = 'app({{ renderSection("a", required=false) }}|{{ renderBody() }})';
    const middle = (source: string) => ({
      'areas/shop/views/shared/_layout': `{% set layout = "_layout" %}${source}area({{ renderBody() }})`,
    });
    expect(await inLayout(outer, `${section('a')}x`, middle(section('a', '{{ renderSection("a") }}')))).toBe(
      'app(a|area(x))',
    );
    expect(await inLayout(outer, `${section('a')}x`, middle('{{ renderSection("a") }}'))).toBe(
      'app(|aarea(x))',
    );
    expect(await inLayout(outer, '{{ partial("_part") }}x', { [`${SHARED}/_part`]: section('a') })).toBe(
      'app(|x)',
    );
  });

  test('refuses a layout that is inside itself, and a partial that calls itself for ever', async () => {
    expect(
      await inLayout('{% set layout = "a" %}{{ renderBody() }}', '', {
        [`${SHARED}/a`]: '{% set layout = "a" %}{{ renderBody() }}',
      }),
    ).toContain('inside itself');
    expect(await inLayout('{{ renderBody() }}', '{{ partial("show-all") }}')).toContain('call stack');
  });
});

describe('helpers', () => {
  const page = (source: string, model?: unknown, more = {}) =>
    render({ ...BARE, [PAGE]: source, ...more }, view(model));
  const note = Object.assign(new Note(), { id: 1, title: 'A <b>', owner: null, body: '<b>x</b>' });

  test("a partial gets a model and keyword arguments; the app's globals and filters are there", async () => {
    const part = { [`${SHARED}/_part`]: '{{ model | shout }} {{ size }} {{ year }}' };
    expect(await page('{{ partial("_part", "<", size=2) }}', 0, part)).toBe('&lt;! 2 2001');
  });

  test('null is blank', async () => {
    expect(await page('[{{ model.owner }}{{ display(model, "owner") }}]', note)).toBe('[]');
  });

  test('link escapes its text and attributes, and a wrong target lists the right ones', async () => {
    expect(await page('{{ link(model, "showAll", { q: model }, title=model, data_id=1) }}', '"<')).toBe(
      '<a href="/shop/order-lines?q=%22%3C" title="&quot;&lt;" data-id="1">&quot;&lt;</a>',
    );
    expect(await page('{{ url("shwoAll") }}')).toContain('has no action "shwoAll". It has: showAll');
    expect(await page('{{ url("lines.showAll") }}')).toContain('shop/order-lines');
  });

  test('label, editor, fieldError and errorSummary are tied together by ids', async () => {
    const form = new Form(Note, { title: '"x' }).addError({ field: 'title', message: 'Too <short>' });
    const $ = load(
      await page(
        '{{ errorSummary(model) }}{{ label(model, "title") }}{{ editor(model, "title", class="wide") }}{{ fieldError(model, "title") }}',
        form,
      ),
    );
    const input = $(`input#${$('label').attr('for')}`);
    expect(input.attr()).toMatchObject({ name: 'title', value: '"x', class: 'wide', 'aria-invalid': 'true' });
    expect($(`#${input.attr('aria-describedby')}`).text()).toContain('Too <short>');
    expect($(`a[href="#${input.attr('id')}"]`).text()).toBe('Too <short>');
  });

  test('an app overrides the editor and the display of a kind, and an area those of the app', async () => {
    const own = {
      [`${SHARED}/editors/text`]: 'edit {{ field.name }}={{ field.text }}',
      [`${SHARED}/displays/text`]: '({{ text }})',
    };
    expect(await page('{{ editor(model, "title") }}', new Form(Note, note), own)).toBe(
      'edit title=A &lt;b&gt;',
    );
    expect(await page('{{ display(model, "title") }}', note, own)).toBe('(A &lt;b&gt;)');
    expect(
      await page('{{ display(model, "title") }}', note, {
        ...own,
        'areas/shop/views/shared/displays/text': 'area',
      }),
    ).toBe('area');
  });

  test('one field can name a template of its own', async () => {
    const own = {
      [`${SHARED}/displays/length`]: '{{ value.length }}',
      [`${SHARED}/editors/color`]: '<input type="color"{{ attributes(control) }}>',
    };
    expect(await page('{{ display(model, "title", template="length") }}', note, own)).toBe('5');
    expect(await page('{{ editor(model, "title", template="color") }}', new Form(Note), own)).toMatch(
      /^<input type="color" id="field-title" name="title"/,
    );
  });
});
