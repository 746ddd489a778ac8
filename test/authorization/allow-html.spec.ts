import { Controller, Get, Post } from '@nestjs/common';
import { load } from 'cheerio';
import {
  Area,
  content,
  EditForm,
  Form,
  FromEditForm,
  FromForm,
  FromQuery,
  FromRecord,
  json,
  updateRecord,
  ValidateInput,
  view,
} from 'purlin';
import { DataSource } from 'typeorm';
import { createNotes, Note, NoteEntity } from '../support/notes.js';
import { serve } from '../support/site.js';

const fields = ['title', 'body', 'secret'] as const;
const echo = (form: Form<Note>) => (form.isValid ? json({ ...form.value }) : view(form, { name: 'form' }));

@Controller('notes')
class NotesController {
  constructor(private readonly database: DataSource) {}

  @Get('new') new() {
    return view(new Form(Note), { name: 'form' });
  }
  @Post('new') create(@FromForm(Note, fields) form: Form<Note>) {
    return echo(form);
  }
  @ValidateInput(false) @Post('raw') raw(@FromForm(Note, fields) form: Form<Note>) {
    return echo(form);
  }
  @Get('find') find(@FromQuery('word') word: string) {
    return content(word);
  }
  @Get(':id') details(@FromRecord(Note) note: Note) {
    return view(note);
  }
  @Get(':id/edit') edit(@FromRecord(Note) note: Note) {
    return view(new EditForm(note), { name: 'form' });
  }

  @Post(':id/edit')
  async update(@FromEditForm(Note, fields) form: EditForm<Note>) {
    if (form.isValid) await updateRecord(this.database.getRepository(Note), form.original, form.changes);
    return echo(form);
  }
}

@ValidateInput(false)
@Controller('lax')
class LaxController {
  @Post() create(@FromForm(Note, fields) form: Form<Note>) {
    return echo(form);
  }
  @ValidateInput(true) @Post('strict') strict(@FromForm(Note, fields) form: Form<Note>) {
    return echo(form);
  }
}

@Area({ name: 'site', prefix: '', controllers: [NotesController, LaxController], entities: [NoteEntity] })
class SiteArea {}

const site = serve({
  imports: [SiteArea],
  tables: createNotes,
  files: {
    'views/shared/form.njk':
      '{% call form(model) %}{{ field(model, "title") }}{{ field(model, "body") }}{% endcall %}',
    'views/shared/details.njk':
      '<h1>{{ model.title }}</h1><p id="title">{{ display(model, "title") }}</p>{{ display(model, "body") }}',
  },
});
const visitor = site.visitor();
beforeAll(() => visitor.get('/notes/new'));

const statusOf = async (title: string, path = '/notes/new') => (await visitor.post(path, { title })).status;
const store = (note: Partial<Note>) =>
  site.app.get(DataSource).manager.save(Note, { title: 'Plain', ...note });

test('V1 takes a value for markup exactly when "<" opens a tag, or it holds "&#"', async () => {
  const refused = [];
  for (const next of '!"#$%&()*+,-./0:;<=>?@AZ[_`az{')
    if ((await statusOf(`x<${next}`)) === 422) refused.push(next);
  expect(refused.join('')).toBe('!/?AZaz');
  expect(await statusOf('x&#')).toBe(422);
});

test.each(['<b', 'a<b', '</', '<!', '<?', '&#39', '<\0b'])('V2 refuses %j', async (title) => {
  expect(await statusOf(title)).toBe(422);
});

test.each(['a < b', '<3', 'x<', '<é', '<%', '&lt;', 'javascript:x', '" onclick="x'])(
  'V2 accepts %j',
  async (title) => {
    expect((await visitor.post('/notes/new', { title })).json.title).toBe(title);
  },
);

test('V3 covers bound values of the form, the query and a JSON body', async () => {
  expect((await visitor.post('/notes/new?title=%3Cb')).status).toBe(422);
  expect((await visitor.get('/notes/find?word=%3Cb')).status).toBe(400);
  const headers = { 'content-type': 'application/json', 'x-csrf-token': visitor.token };
  expect((await visitor.send('POST', '/notes/new', headers, '{"title":"<b"}')).json).toMatchObject({
    status: 422,
    errors: { title: [expect.stringContaining('cannot contain HTML')] },
  });
});

test('V4 passes over what nobody binds, and makes the rest a field error that says what to do', async () => {
  expect((await visitor.post('/notes/new', { title: 'a', owner: '<b', '<b': 'c' })).status).toBe(200);
  const $ = load((await visitor.post('/notes/new', { title: '"><b>' })).text);
  expect($('#field-title-error').text()).toContain('Remove the tags, or put a space after each "<"');
  expect($('#field-title').val()).toBe('"><b>');
});

test('V5 exempts one property with AllowHtml, and an action or controller with the nearest ValidateInput', async () => {
  expect((await visitor.post('/notes/new', { title: 'a', body: '<b>' })).json.body).toBe('<b>');
  expect((await visitor.post('/notes/new', { title: '<b>', body: '<b>' })).status).toBe(422);
  expect(await statusOf('<b>', '/notes/raw')).toBe(200);
  expect(await statusOf('<b>', '/lax')).toBe(200);
  expect(await statusOf('<b>', '/lax/strict')).toBe(422);
});

test('takes an address in angle brackets for text, and still refuses a tag beside it or made to look like it', async () => {
  const title = 'Ann <ann@example.com>, <https://example.com/a>';
  expect((await visitor.post('/notes/new', { title })).json.title).toBe(title);
  for (const markup of [
    `${title} <b>`,
    '<img/src=a@example.com>',
    '<a href=a@example.com>',
    '<ann@example.com',
  ])
    expect(await statusOf(markup)).toBe(422);
});

test('V6 lets a password through, and a stored value that comes back unchanged', async () => {
  expect((await visitor.post('/notes/new', { title: 'a', secret: 'a<b' })).json.secret).toBe('a<b');
  const { id } = await store({ title: 'Ann <b>' });
  expect(await statusOf('Ann <b>', `/notes/${id}/edit`)).toBe(200);
  expect(await statusOf('Bob <b>', `/notes/${id}/edit`)).toBe(422);
});

test('V6 escapes all output', async () => {
  const title = '<script>alert(1)</script> {{ 1 + 1 }} &amp;';
  const $ = load(await visitor.text(`/notes/${(await store({ title })).id}`));
  expect([$('h1').text(), $('#title').text(), $('main script').length]).toEqual([title, title, 0]);
});

test('shows an AllowHtml value as HTML, less whatever could run or restyle', async () => {
  const body =
    '<p style="position:fixed" onclick="x()">Hi <b>you</b><script>x()</script><a href="java\tscript:x()">a</a>' +
    '<img src="x" onerror="x()"><iframe src="/"></iframe><form action="/"><svg onload="x()"></svg></div></main>';
  const $ = load(await visitor.text(`/notes/${(await store({ body })).id}`));
  expect($('.rich-text').html()).toBe('<p>Hi <b>you</b><a rel="noopener nofollow">a</a><img src="x"></p>');
});

test('keeps the text of an AllowHtml value through repeated edits', async () => {
  let body = '\n<p>R&D &amp; 1 < 2 &lt;b&gt; "x"</p>\n</textarea><custom-tag>é</custom-tag>';
  const { id } = await store({ body });
  for (const addition of ['', '<i>1</i>', '', '&']) {
    const shown = load(await visitor.text(`/notes/${id}/edit`))('textarea').text();
    expect(shown).toBe(body);
    body = (await visitor.post(`/notes/${id}/edit`, { title: 'a', body: shown + addition })).json
      .body as string;
    expect(body).toBe(shown + addition);
  }
});
