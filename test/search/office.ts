import { Controller, Get, Injectable, Post, UseGuards, type ExecutionContext } from '@nestjs/common';
import { MaxLength, MinLength } from 'class-validator';
import {
  Access,
  AllowHtml,
  Area,
  Authorize,
  column,
  defineEntity,
  EditForm,
  FromEditForm,
  FromGrid,
  FromRecord,
  OutputCache,
  Owned,
  redirectToAction,
  relation,
  Secret,
  TypeOrmRepository,
  Unique,
  view,
  WithFilter,
  type ActionContext,
  type GridQuery,
} from 'purlin';
import { DataSource } from 'typeorm';
import type { SitePlan } from '../support/site.js';

export class Customer {
  id!: number;
  name!: string;
  @Unique() code?: string | null;
  city?: string | null;
  @Access({ read: ['Manager'] }) email?: string | null;
  @Secret() pin?: string | null;
}

export class Order {
  id!: number;
  customer!: Customer;
  parent?: Order | null;
  @AllowHtml() @MinLength(12) @MaxLength(400) terms!: string;
  @Owned() clauses!: Clause[];
}

export class Clause {
  id!: number;
  @AllowHtml() wording?: string | null;
}

export class Memo {
  id!: number;
  title!: string;
  owner!: string;
}

const id = column.integer({ primary: true, generated: true });
const optional = column.text({ nullable: true });
const entities = [
  defineEntity(Customer, {
    tableName: 'customers',
    columns: {
      id,
      name: column.text(),
      code: column.text({ nullable: true, unique: true }),
      city: optional,
      email: optional,
      pin: optional,
    },
  }),
  defineEntity(Order, {
    tableName: 'orders',
    columns: { id, terms: column.text({ length: 400 }) },
    relations: {
      customer: relation.reference(() => Customer, { column: 'customer_id' }),
      parent: relation.reference(() => Order, { column: 'parent_id', nullable: true }),
      clauses: relation.owned(() => Clause, 'order'),
    },
  }),
  defineEntity(Clause, {
    tableName: 'clauses',
    columns: { id, wording: optional },
    relations: { order: relation.reference(() => Order, { column: 'order_id', onDelete: 'CASCADE' }) },
  }),
  defineEntity(Memo, { tableName: 'memos', columns: { id, title: column.text(), owner: column.text() } }),
];

/** A test sets these, to guard or break the memos in each way that an app can. */
export const memos = {
  guard: (_path: string): boolean => true,
  middleware: (_path: string): boolean => true,
  authorize: (_context: ActionContext): boolean => true,
  query: async (query: GridQuery<Memo>): Promise<GridQuery<Memo>> => query,
  opened: 0,
};

@Injectable()
class MemoGuard {
  canActivate(host: ExecutionContext) {
    return memos.guard(host.switchToHttp().getRequest().path);
  }
}

@Injectable()
class Pages {
  constructor(private readonly dataSource: DataSource) {}

  of<T extends object>(type: new () => T) {
    return new TypeOrmRepository(this.dataSource, type);
  }
}

@Authorize({ roles: ['Clerk', 'Manager'] })
@Controller('customers')
class CustomersController {
  constructor(private readonly pages: Pages) {}

  @OutputCache({ duration: 60 })
  @Get()
  async index(@FromGrid(Customer) query: GridQuery<Customer>) {
    return view(await this.pages.of(Customer).page(query));
  }

  @Get(':id')
  details(@FromRecord(Customer) customer: Customer) {
    return view(customer);
  }
}

@Authorize()
@Controller('orders')
class OrdersController {
  constructor(private readonly pages: Pages) {}

  @Get()
  async index(@FromGrid(Order) query: GridQuery<Order>) {
    return view(await this.pages.of(Order).page(query));
  }

  @Get(':id')
  details(@FromRecord(Order) order: Order) {
    return view(order);
  }

  @Get(':id/edit')
  edit(@FromRecord(Order) order: Order) {
    return view(new EditForm(order));
  }

  @Post(':id/edit')
  async update(@FromEditForm(Order, ['customer', 'terms', 'clauses.wording']) form: EditForm<Order>) {
    if (!form.isValid) return view(form, { name: 'edit' });
    const { id } = await this.pages.of(Order).update(form.original, form.changes);
    return redirectToAction(OrdersController, 'details', { id }).notice('Saved.');
  }
}

@Authorize()
@UseGuards(MemoGuard)
@WithFilter({
  onAuthorization(context: ActionContext) {
    if (!memos.authorize(context)) context.result = view({}, { name: 'details', status: 403 });
  },
})
@Controller('memos')
class MemosController {
  constructor(private readonly pages: Pages) {}

  @Get()
  async index(@FromGrid(Memo) query: GridQuery<Memo>) {
    return view({ rows: await this.pages.of(Memo).page(await memos.query(query)) });
  }

  @Authorize({ policy: 'notSealed' })
  @Get(':id')
  details(@FromRecord(Memo) memo: Memo) {
    memos.opened++;
    return view(memo);
  }
}

@Area({
  name: 'office',
  controllers: [CustomersController, OrdersController, MemosController],
  entities,
  providers: [Pages],
  navigation: [{ label: 'Orders', controller: OrdersController }],
})
class OfficeArea {}

const heading = (text: string) => `{% set title = ${text} %}<h1>{{ title }}</h1>`;

export const office: SitePlan = {
  imports: [OfficeArea],
  options: {
    search: true,
    authorization: {
      policies: { notSealed: async (_user, context) => !(await context.load(Memo)).title.includes('sealed') },
    },
  },
  files: {
    'views/shared/index.njk': `${heading('"List"')}{% for each in model.items %}<p>{{ nameOf(each) }}</p>{% endfor %}`,
    'views/shared/details.njk': heading('"Details"'),
    'areas/office/views/orders/details.njk': `${heading('nameOf(model)')}{{ link("Edit", "edit", model, dialog=true) }}{{ display(model, "terms") }}`,
    'areas/office/views/orders/edit.njk': `${heading('"Edit order"')}{% call form(model) %}{{ errorSummary(model) }}
      {{ field(model, "customer") }}{{ field(model, "terms") }}
      {% call rows(model, "clauses") %}{{ cell("wording") }}{% endcall %}<button class="button">Save</button>{% endcall %}`,
  },
  async tables(schema) {
    const [id, text] = [
      { type: 'integer', primary: true, generated: true },
      { type: 'text', nullable: true },
    ] as const;
    const key = { type: 'integer', nullable: true } as const;
    await schema.createTable('customers', { id, name: text, code: text, city: text, email: text, pin: text });
    await schema.createTable('orders', { id, terms: text, customer_id: key, parent_id: key });
    await schema.createTable('clauses', { id, wording: text, order_id: key });
    await schema.createTable('memos', { id, title: text, owner: text });
    await schema.query(`INSERT INTO customers (name, code, city, email, pin) VALUES
      ('José <b>Silva</b>', 'C-100', 'Porto', 'hidden@example.com', 'pin77'),
      ('Bob Jones', NULL, 'Leeds', 'first@example.com', NULL), ('Bob Jones', NULL, 'York', 'second@example.com', NULL)`);
    await schema.query(
      "INSERT INTO orders (terms, customer_id, parent_id) VALUES ('<p>Thirty days</p>', 1, NULL), ('<p>Cash on delivery</p>', 2, 1)",
    );
    await schema.query(
      "INSERT INTO memos (title, owner) VALUES ('Call Jose', 'ada'), ('Jose: pay rise', 'bea'), ('Jose, sealed', 'ada')",
    );
  },
  setUp(app) {
    app.use(
      '/office/memos',
      (request: { originalUrl: string }, response: { sendStatus(status: number): void }, next: () => void) =>
        memos.middleware(request.originalUrl) ? next() : response.sendStatus(403),
    );
  },
};
