import { Controller, Get, Post } from '@nestjs/common';
import { load } from 'cheerio';
import * as purlin from 'purlin';
import { Access, column, defineEntity, EditForm, Form, History, Owned, relation, view } from 'purlin';
import { Repositories } from '../../../src/records/repository.js';
import { up } from '../../stores/firm/migrations/1-create-tables.js';
import { Company, entities, Fair, Order, Product, Review } from '../../stores/firm/models.js';
import type { Site, SitePlan } from '../../support/site.js';

/** It declares nothing, and has no field that names it. */
export class Warning {
  id!: number;
  reason?: string | null;
  detail?: string | null;

  toString() {
    return `Warning of ${this.reason}`;
  }
}

export class Sheet {
  id!: number;
  name!: string;
  warning?: Warning | null;
  /** In no view. */
  earlier?: Warning | null;
  @Access({ read: ['Manager'] }) scan?: Uint8Array | null;
  @Access({ write: ['Manager'] }) @Owned() notes!: Note[];
}

export class Note {
  id!: number;
  @Access({ read: ['Manager'] }) source?: string | null;
  words?: string | null;
}

export class Shelf {
  id!: number;
  name!: string;
  boxes!: Box[];
  labels!: Box[];
  @Access({ read: ['Manager'] }) code?: string | null;

  toString() {
    return [this.name, this.code].filter(Boolean).join(' ');
  }
}

export class Box {
  id!: number;
  name!: string;
  shelf?: Shelf | null;
  @Access({ read: ['Manager'] }) labelled?: Shelf | null;
}

for (const type of [Product, Order, Fair, Sheet, Box]) History()(type);

const id = column.integer({ primary: true, generated: true });
const [nullable, name] = [true, column.text()];
const optional = column.text({ nullable });
const to = (type: new () => object, column: string) => relation.reference(() => type, { column, nullable });

const ownEntities = [
  defineEntity(Warning, { tableName: 'warnings', columns: { id, reason: optional, detail: optional } }),
  defineEntity(Sheet, {
    tableName: 'sheets',
    columns: { id, name, scan: column.binary({ nullable }) },
    relations: {
      warning: to(Warning, 'warning_id'),
      earlier: to(Warning, 'earlier_id'),
      notes: relation.owned(() => Note, 'sheet'),
    },
  }),
  defineEntity(Note, {
    tableName: 'notes',
    columns: { id, source: optional, words: optional },
    relations: { sheet: relation.reference(() => Sheet, { column: 'sheet_id', onDelete: 'CASCADE' }) },
  }),
  defineEntity(Shelf, {
    tableName: 'shelves',
    columns: { id, name, code: optional },
    relations: {
      boxes: relation.collection(() => Box, 'shelf'),
      labels: relation.collection(() => Box, 'labelled'),
    },
  }),
  defineEntity(Box, {
    tableName: 'boxes',
    columns: { id, name },
    relations: { shelf: to(Shelf, 'shelf_id'), labelled: to(Shelf, 'labelled_id') },
  }),
];

async function tables(schema: purlin.Schema) {
  await up(schema);
  const id = { type: 'integer', primary: true, generated: true } as const;
  const text = { type: 'text', nullable } as const;
  const key = (table: string) => ({ type: 'integer', nullable, references: `${table}.id` }) as const;
  await schema.createTable('warnings', { id, reason: text, detail: text });
  await schema.createTable('sheets', {
    id,
    name: text,
    scan: { type: 'binary', nullable },
    warning_id: key('warnings'),
    earlier_id: key('warnings'),
  });
  await schema.createTable('notes', { id, sheet_id: key('sheets'), source: text, words: text });
  await schema.createTable('shelves', { id, name: text, code: text });
  await schema.createTable('boxes', {
    id,
    name: text,
    shelf_id: key('shelves'),
    labelled_id: key('shelves'),
  });
}

const files: Record<string, string> = {};

/** A controller and views as the scaffolder writes them, with no word of rights. */
function pagesOf(
  type: new () => object,
  path: string,
  names: string[],
  { shown = names, more = '', grid = {} } = {},
) {
  const fields = names as never[];

  @Controller(path)
  class Pages {
    constructor(private readonly repositories: Repositories) {}

    @Get()
    async index(@purlin.FromGrid(type, grid) query: purlin.GridQuery<object>) {
      return view(await this.repositories.of(type).page(query));
    }

    @Get('new')
    new() {
      return view(new Form(type), { name: 'edit' });
    }

    @Post('new')
    async create(@purlin.FromForm(type, fields) form: Form<object>) {
      if (!form.isValid) return view(form, { name: 'edit' });
      await this.repositories.of(type).add(form.value);
      return purlin.redirect(`/${path}`);
    }

    @Get(':id')
    details(@purlin.FromRecord(type) record: object) {
      return view(record);
    }

    @Get(':id/edit')
    edit(@purlin.FromRecord(type) record: object) {
      return view(new EditForm(record));
    }

    @Post(':id/edit')
    async update(@purlin.FromEditForm(type, fields) form: EditForm<Product>) {
      if (form.isValid && form.value.name === 'Dear')
        form.addError({ field: 'cost', message: 'Cost is high.' });
      if (!form.isValid) return view(form, { name: 'edit' });
      await this.repositories.of(type).update(form.original, form.changes);
      return purlin.redirect(`/${path}`);
    }

    @Get(':id/delete')
    delete(@purlin.FromRecord(type) record: object) {
      return view(new EditForm(record), { name: 'edit' });
    }

    @Post(':id/delete')
    async destroy(@purlin.FromEditForm(type) form: EditForm<object>) {
      await this.repositories.of(type).remove(form.original);
      return purlin.redirect(`/${path}`);
    }

    @Post('delete-selected')
    async destroySelected(
      @purlin.FromSelection(type, { authorizeAs: 'destroy' }) ticked: purlin.Selection<object>,
    ) {
      if (!ticked.isConfirmed) return ticked.confirmation('Delete');
      return purlin.redirect(`/${path}`);
    }
  }
  Object.defineProperty(Pages, 'name', { value: `${path[0].toUpperCase()}${path.slice(1)}Controller` });

  const each = (names: string[], call: string) => names.map((one) => `{{ ${call}"${one}") }}`).join('\n');
  const [lists, plain] = [true, false].map((is) =>
    shown.filter((one) => ['lines', 'notes'].includes(one) === is),
  );
  Object.assign(files, {
    [`areas/firm/views/${path}/index.njk`]: `<h1>All</h1>{{ link("New", "new", class="button") }}
      {% call grid(model) %}${each(plain, 'column(')}{{ bulkAction("Delete", "destroySelected") }}{% endcall %}`,
    [`areas/firm/views/${path}/details.njk`]: `<h1>{{ nameOf(model) }}</h1>
      <dl class="details">${each(plain, 'detail(model, ')}</dl>${each(lists, 'related(model, ')}${more}`,
    [`areas/firm/views/${path}/edit.njk`]: `{% call form(model) %}{{ errorSummary(model) }}
      ${each(shown, 'field(model, ')}<button class="button primary">Save</button>{% endcall %}`,
  });
  return Pages;
}

const more = '{{ history(model, size=2) }}';
const controllers = [
  pagesOf(Product, 'products', ['name', 'company', 'price', 'cost', 'remark', 'supply', 'review'], {
    more,
    grid: { sort: 'cost', dir: 'desc' },
  }),
  pagesOf(Review, 'reviews', ['title', 'body']),
  pagesOf(Order, 'orders', ['product', 'amount', 'locked', 'lines'], { more }),
  pagesOf(Fair, 'fairs', ['name', 'star', 'products'], { more }),
  pagesOf(Sheet, 'sheets', ['name', 'warning', 'earlier', 'scan', 'notes'], {
    shown: ['name', 'warning', 'scan', 'notes'],
    more: `${more}<p id="url">{{ fileUrl(model, "scan") }}</p>`,
  }),
  pagesOf(Box, 'boxes', ['name', 'shelf'], { more }),
  pagesOf(Shelf, 'shelves', ['name'], {
    more: '{{ related(model, "boxes") }}{{ related(model, "labels") }}',
  }),
];

const navigation = [
  { label: 'Products', controller: controllers[0] },
  { label: 'Reviews', controller: controllers[1] },
];

@purlin.Area({ name: 'firm', prefix: '', entities: [...entities, ...ownEntities], controllers, navigation })
class FirmArea {}

export const plan: SitePlan = { imports: [FirmArea], files, tables };

export const recordsOf = <T extends object>(site: Site, type: new () => T) =>
  site.app.get(Repositories).of(type);

export function userOf(role: string, company?: Company) {
  const name = `${role} of ${company?.name}`;
  return { id: name, name, roles: [role], company: company?.id };
}

/** Someone's browser. `save` sends a page's form back as it stands, but for `changes`. */
export function browserOf(site: Site, user: object) {
  const visitor = site.visitor(user);
  const read = ({ status, text }: { status: number; text: string }) => {
    // Neighbours such as two cells then read as two words.
    const $ = load(text.replace(/<\/(td|a)>/g, '$& '));
    const texts = (selector: string) =>
      $(selector)
        .toArray()
        .map((each) => $(each).text().replace(/\s+/g, ' ').trim());
    return { status, text, $, texts };
  };
  return {
    open: async (path: string) => read(await visitor.get(path)),
    async save({ $ }: ReturnType<typeof read>, changes: Record<string, string> = {}) {
      const entries = $('main form')
        .serializeArray()
        .filter(({ name }) => !name.includes('__index__'));
      const values = Object.fromEntries(entries.reverse().map(({ name, value }) => [name, value]));
      return read(await visitor.post($('main form').attr('action')!, { ...values, ...changes }));
    },
    post: async (path: string, values: Record<string, string>) => read(await visitor.post(path, values)),
  };
}
