import { Controller, Get, Injectable, Post, UseGuards } from '@nestjs/common';
import {
  Access,
  Area,
  Authorize,
  chartTile,
  column,
  Dashboard,
  DateOnly,
  Decimal,
  defineEntity,
  figureTile,
  FromDashboard,
  FromGrid,
  FromRecord,
  FromTransition,
  listTile,
  Money,
  OutputCache,
  relation,
  summarize,
  TransitionForm,
  TypeOrmRepository,
  view,
  viewTile,
  waitingTile,
  Workflow,
  type Chart,
  type CurrentRequest,
  type GridQuery,
  type Tile,
} from 'purlin';
import { DataSource } from 'typeorm';
import { Repositories } from '../../src/records/repository.js';
import type { SitePlan } from '../support/site.js';

export class Client {
  id!: number;
  name!: string;
}

@Workflow('status', {
  transitions: {
    approve: {
      from: 'open',
      to: 'approved',
      roles: ['Boss'],
      notBy: 'seller',
      when: (_user, { total }: Sale) => Number(total) > 0,
    },
    ship: { from: 'approved', to: 'shipped' },
  },
})
export class Sale {
  id!: number;
  client!: Client;
  seller!: string;
  @DateOnly() day!: string;
  at?: Date;
  status: 'open' | 'approved' | 'shipped' = 'open';
  @Decimal(10, 2) @Money('EUR') total!: string;
  @Access({ read: ['Boss'] }) @Decimal(10, 2) margin!: string;
}

/** It has no list. */
export class Note {
  id!: number;
}

const id = column.integer({ primary: true, generated: true });
const entities = [
  defineEntity(Client, { tableName: 'clients', columns: { id, name: column.text() } }),
  defineEntity(Note, { tableName: 'notes', columns: { id } }),
  defineEntity(Sale, {
    tableName: 'sales',
    columns: {
      id,
      seller: column.text(),
      day: column.date(),
      at: column.datetime({ nullable: true }),
      status: column.choice(['open', 'approved', 'shipped']),
      total: column.decimal(10, 2),
      margin: column.decimal(10, 2),
    },
    relations: { client: relation.reference(() => Client, { column: 'client_id' }) },
  }),
];

/** A test sets these. */
export const shop = {
  charts: [] as Chart[],
  rate: (): unknown => '1.25',
  guard: () => true,
  loads: 0,
};

export const tiles: Tile[] = [
  figureTile('Sales', Sale, { sum: 'total', date: 'day' }),
  figureTile('Rung up', Sale, { date: 'at', period: 'day', better: 'down' }),
  figureTile('Margin', Sale, { sum: 'margin' }),
  figureTile('Mine', Sale, { where: (user) => ({ seller: user.name, status: ['open', 'approved'] }) }),
  figureTile('Clients', Client),
  chartTile('By month', Sale, { by: 'day:month', series: 'status', sum: 'total', limit: 4 }),
  chartTile('By client', Sale, { by: 'client', sum: 'total', kind: 'shares', limit: 2 }),
  waitingTile('To approve', Sale, { transitions: ['approve'], show: ['client', 'total'] }),
  waitingTile('To ship', Sale, { transitions: ['ship'] }),
  listTile('Old', Sale, {
    where: { day: { period: 'last-month' } },
    sort: 'day',
    dir: 'desc',
    show: ['margin'],
    rows: 2,
  }),
  viewTile('Rate', '_rate', { load: () => (shop.loads++, shop.rate()) }),
];

const notes = [figureTile('Notes', Note), figureTile('Notes too', Note, { roles: ['Boss'] })];

@Injectable()
class Sales extends TypeOrmRepository<Sale> {
  constructor(dataSource: DataSource) {
    super(dataSource, Sale);
  }

  protected override scope({ user }: CurrentRequest) {
    return user?.roles.includes('Boss') ? undefined : { seller: user?.name };
  }
}

/** Public, and ahead of the model's own list. */
@Controller('bargains')
class BargainsController {
  @Get()
  index(@FromGrid(Sale) _query: GridQuery<Sale>) {
    return view({ items: [] });
  }
}

@Authorize({ roles: ['Boss', 'Seller'] })
@Controller('sales')
class SalesController {
  constructor(private readonly sales: Sales) {}

  @Get()
  async index(@FromGrid(Sale) query: GridQuery<Sale>) {
    return view(await this.sales.page(query));
  }

  @Get('chart')
  async chart() {
    return view(
      await summarize(this.sales, {
        by: ['client', 'day:month'],
        figures: { sales: 'count', total: { sum: 'total' }, mean: { average: 'total' } },
      }),
    );
  }

  @Get(':id')
  details(@FromRecord(Sale) sale: Sale) {
    return view(sale);
  }

  @Get(':id/approve')
  approve(@FromTransition(Sale, 'approve') form: TransitionForm<Sale>) {
    return form.confirmation();
  }

  @Authorize({ policy: 'smallOnly' })
  @Get(':id/ship')
  ship(@FromTransition(Sale, 'ship') form: TransitionForm<Sale>) {
    return form.confirmation();
  }
}

@Injectable()
class ClientGuard {
  canActivate() {
    return shop.guard();
  }
}

@UseGuards(ClientGuard)
@Controller('clients')
class ClientsController {
  constructor(private readonly repositories: Repositories) {}

  @Get()
  async index(@FromGrid(Client) query: GridQuery<Client>) {
    return view(await this.repositories.of(Client).page(query));
  }
}

@Controller('board')
class BoardController {
  @Get()
  index(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.page();
  }

  @Get('hasty')
  hasty(@FromDashboard(tiles.slice(-1), { seconds: 0.05 }) dashboard: Dashboard) {
    return dashboard.page();
  }

  @OutputCache({ duration: 600 })
  @Get('kept')
  kept(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.page();
  }

  @Get('notes')
  notes(@FromDashboard(notes) dashboard: Dashboard) {
    return dashboard.page();
  }

  @Get('arrange')
  arrange(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.arrange();
  }

  @Post('arrange')
  save(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.save();
  }

  @OutputCache({ duration: 600 })
  @Get('home')
  home() {
    return view();
  }

  @Get('charts')
  charts() {
    return view(shop.charts);
  }
}

@Area({
  name: 'shop',
  controllers: [BargainsController, SalesController, ClientsController, BoardController],
  entities,
  providers: [Sales],
})
class ShopArea {}

/** The tests take it to be 10 March 2026, at noon in Berlin. */
export const NOW = new Date('2026-03-10T11:00Z');

const SALES: [
  client: number,
  seller: string,
  day: string,
  at: string | null,
  status: string,
  total: string,
][] = [
  [1, 'ann', '2025-12-31', null, 'shipped', '500.00'],
  [1, 'ann', '2026-02-01', null, 'approved', '60.00'],
  [2, 'bob', '2026-02-10', null, 'approved', '140.00'],
  [2, 'ann', '2026-02-11', '2026-03-09T10:59Z', 'open', '1000.00'],
  [3, 'bob', '2026-03-01', '2026-03-09T11:30Z', 'open', '0.00'],
  [1, 'ann', '2026-03-10', '2026-03-09T23:30Z', 'open', '0.10'],
  [3, 'boss', '2026-03-10', '2026-03-10T10:00Z', 'open', '249.90'],
  [3, 'bob', '2026-03-11', null, 'shipped', '7.00'],
];

export async function addSales(dataSource: DataSource) {
  await dataSource.getRepository(Client).insert([{ name: 'Acme <b>' }, { name: 'Bolt' }, { name: 'Cog' }]);
  for (const [client, seller, day, at, status, total] of SALES) {
    const values = {
      client: { id: client },
      seller,
      day,
      at: at && new Date(at),
      status,
      total,
      margin: '1.00',
    };
    await dataSource.getRepository(Sale).insert(values as never);
  }
}

const page = (content: string) => `{% set title = "Page" %}<h1>{{ title }}</h1>${content}`;

export const plan: SitePlan = {
  imports: [ShopArea],
  settings: { TIME_ZONE: 'Europe/Berlin' },
  options: {
    authorization: {
      policies: { smallOnly: async (_user, context) => Number((await context.load(Sale)).total) < 100 },
    },
  },
  files: {
    'views/shared/index.njk': page(
      '{% for each in model.items %}<p class="row">{{ each.id }}</p>{% endfor %}',
    ),
    'views/shared/_rate.njk': '<p>{{ model.toString() }}</p>',
    'areas/shop/views/board/home.njk': page('{{ action("kept") }}'),
    'areas/shop/views/board/charts.njk': page(
      '{% for each in model %}<div class="card">{{ chart(each) }}</div>{% endfor %}',
    ),
    'areas/shop/views/sales/chart.njk': page(
      '{{ chart(model) }}{{ chart(model, title="Mean", by="day:month", figure="mean") }}{{ chart(model, by="client", figure=["sales", "total"]) }}',
    ),
  },
  async tables(schema) {
    const id = { type: 'integer', primary: true, generated: true } as const;
    const [text, money] = [{ type: 'text' }, { type: 'decimal', precision: 10, scale: 2 }] as const;
    await schema.createTable('clients', { id, name: text });
    await schema.createTable('notes', { id });
    await schema.createTable('sales', {
      id,
      client_id: { type: 'integer' },
      seller: text,
      day: { type: 'date' },
      at: { type: 'datetime', nullable: true },
      status: text,
      total: money,
      margin: money,
    });
  },
};
