import { Controller, Get, Injectable, Post } from '@nestjs/common';
import { MessageBody, SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import {
  Access,
  Accounts,
  AccountsModule,
  Area,
  Authorize,
  column,
  content,
  currentActor,
  CurrentSession,
  CurrentSignIn,
  defineEntity,
  EditForm,
  FromGrid,
  FromRecord,
  OutputCache,
  Owned,
  Password,
  RecordChanges,
  redirect,
  relation,
  Rollup,
  Session,
  SignIn,
  Tenant,
  TypeOrmRepository,
  view,
  type CurrentRequest,
  type GridQuery,
  type Schema,
} from 'purlin';
import { map, mergeMap } from 'rxjs';
import { DataSource } from 'typeorm';
import { Tickets } from '../../src/accounts/tickets.js';
import { Repositories } from '../../src/records/repository.js';
import { Site, type SitePlan } from '../support/site.js';

export class Employee {
  id!: number;
  email!: string;
  @Password() password?: string;
  roles?: string;
  disabled = false;
  company?: string;
}

export class Depot {
  id!: number;
  name!: string;
  parcels!: Parcel[];
  @Rollup('parcels', { sum: 'weight' }) load!: number;
}

@Access({ read: ['Clerk', 'Manager'] })
export class Parcel {
  id!: number;
  @Tenant() company!: string;
  label!: string;
  clerk?: string;
  weight = 0;
  depot?: Depot;
  @Access({ read: ['Manager'] }) cost?: number;
  @Owned() items!: Item[];
}

export class Item {
  id!: number;
  name!: string;
  parcel!: Parcel;
}

const id = column.integer({ primary: true, generated: true });
const optional = column.text({ nullable: true });
const entities = [
  defineEntity(Employee, {
    tableName: 'employees',
    columns: {
      id,
      email: column.text(),
      password: optional,
      roles: optional,
      disabled: column.boolean(),
      company: optional,
    },
  }),
  defineEntity(Depot, {
    tableName: 'depots',
    columns: { id, name: column.text(), load: column.integer() },
    relations: { parcels: relation.collection(() => Parcel, 'depot') },
  }),
  defineEntity(Parcel, {
    tableName: 'parcels',
    columns: {
      id,
      company: column.text(),
      label: column.text(),
      clerk: optional,
      weight: column.integer(),
      cost: column.integer({ nullable: true }),
    },
    relations: {
      depot: relation.reference(() => Depot, { column: 'depot_id', nullable: true }),
      items: relation.owned(() => Item, 'parcel'),
    },
  }),
  defineEntity(Item, {
    tableName: 'items',
    columns: { id, name: column.text() },
    relations: { parcel: relation.reference(() => Parcel, { column: 'parcel_id', onDelete: 'CASCADE' }) },
  }),
];

async function tables(schema: Schema) {
  const id = { type: 'integer', primary: true, generated: true } as const;
  const [text, integer] = [
    { type: 'text', nullable: true },
    { type: 'integer', nullable: true },
  ] as const;
  await schema.createTable('employees', {
    id,
    email: text,
    password: text,
    roles: text,
    disabled: { type: 'boolean' },
    company: text,
  });
  await schema.createTable('depots', { id, name: text, load: integer });
  await schema.createTable('parcels', {
    id,
    company: text,
    label: text,
    clerk: text,
    weight: integer,
    cost: integer,
    depot_id: integer,
  });
  await schema.createTable('items', { id, name: text, parcel_id: integer });
}

@Injectable()
class Parcels extends TypeOrmRepository<Parcel> {
  constructor(dataSource: DataSource) {
    super(dataSource, Parcel);
  }

  protected override scope({ user }: CurrentRequest) {
    return user?.roles.includes('Manager') ? undefined : { clerk: user?.name };
  }
}

/** How often the list's action has run. */
export const counts = { lists: 0 };

@Authorize()
@Controller('parcels')
class ParcelsController {
  constructor(private readonly parcels: Parcels) {}

  @Get()
  async index(@FromGrid(Parcel, { sort: 'id', dir: 'desc' }) query: GridQuery<Parcel>) {
    counts.lists++;
    return view(await this.parcels.page(query));
  }

  @Get('cached')
  @OutputCache({ duration: 600 })
  async cached() {
    return view(await this.parcels.page(), { name: 'index' });
  }

  @Get('board')
  async board(@CurrentSession() session: Session) {
    session.set('visits', (session.get<number>('visits') ?? 0) + 1);
    return view(await this.parcels.page());
  }

  @Get('visits')
  visits(@CurrentSession() session: Session) {
    return content(String(session.get('visits')));
  }

  @Get('greet')
  greet() {
    return redirect('~/post/parcels').notice('Good morning.');
  }

  @Get('mistake/:name')
  mistake() {
    return view();
  }

  @Post('leave')
  async leave(@CurrentSignIn() signIn: SignIn) {
    await signIn.end();
    return content('Gone');
  }

  @Get(':id')
  details(@FromRecord(Parcel) parcel: Parcel) {
    return view(parcel);
  }

  @Get(':id/edit')
  edit(@FromRecord(Parcel) parcel: Parcel) {
    return view(new EditForm(parcel));
  }
}

@Controller('depots')
class DepotsController {
  @Get(':id')
  details(@FromRecord(Depot) depot: Depot) {
    return view(depot);
  }
}

@WebSocketGateway({ path: '/wire' })
class ParcelsGateway {
  private readonly greeted = new Set<string | undefined>();

  constructor(
    private readonly parcels: Parcels,
    private readonly changes: RecordChanges,
  ) {}

  handleConnection() {
    this.greeted.add(currentActor().user?.name);
  }

  @SubscribeMessage('labels')
  async labels() {
    const { items } = await this.parcels.page();
    const isGreeted = this.greeted.has(currentActor().user?.name);
    return { event: 'labels', data: { isGreeted, labels: items.map(({ label }) => label) } };
  }

  @SubscribeMessage('follow')
  follow(@MessageBody() key: number) {
    return this.changes
      .watch(Parcel, key)
      .pipe(map((parcel) => ({ event: 'parcel', data: parcel && [parcel.label, parcel.cost ?? null] })));
  }

  @SubscribeMessage('follow all')
  followAll() {
    return this.changes.of(Parcel).pipe(mergeMap(() => this.labels()));
  }
}

@Area({
  name: 'post',
  imports: [AccountsModule.forRoot(Employee)],
  controllers: [ParcelsController, DepotsController],
  providers: [Parcels, ParcelsGateway],
  entities,
})
class PostArea {}

const files = {
  'areas/post/views/parcels/index.njk':
    '{% call grid(model) %}{{ column("label") }}{{ column("cost") }}{{ column("depot") }}{% endcall %}{{ live(model) }}',
  'areas/post/views/parcels/details.njk':
    '{{ live(model) }}{{ detail(model, "label") }}{{ detail(model, "cost") }}{{ detail(model, "depot") }}{{ related(model, "items") }}',
  'areas/post/views/parcels/edit.njk':
    '{% call form(model) %}{{ field(model, "label") }}{% endcall %}{{ live(model) }}',
  'areas/post/views/parcels/board.njk':
    '{% call live("Parcel", name="count") %}{{ model.total }}{% endcall %}{% call live(model, name="first") %}{{ model.items[0].label }}{% endcall %}',
  'areas/post/views/parcels/mistake.njk': '{{ live("Parcle") }}',
  'areas/post/views/depots/details.njk': '{{ detail(model, "load") }}{{ live(model) }}',
};

export const PASSWORD = 'a long made-up password';
let people = 0;

/** One instance of a small app with tenants, a scope, a hidden field, owned rows and a roll-up. */
export class PostOffice extends Site {
  constructor({ options, settings, setUp }: SitePlan = {}) {
    super({
      imports: [PostArea],
      files,
      tables,
      setUp,
      options: { gateways: true, ...options },
      settings: { NODE_ENV: 'test', ...settings },
    });
  }

  records<T extends object>(type: new () => T) {
    return this.app.get(Repositories).of(type);
  }

  async change<T extends object>(type: new () => T, key: number, changes: Partial<T>) {
    return this.records(type).update((await this.records(type).find(key))!, changes);
  }

  /** A new user of a new company, who is signed in and has one parcel. */
  async hire(roles = 'Clerk', seconds = 3600) {
    const [email, company] = [`person${++people}@example.com`, `Company ${people}`];
    const account = await this.app
      .get<Accounts<Employee>>(Accounts)
      .add({ email, roles, company, password: PASSWORD, disabled: false });
    const theirs = { company, clerk: email, label: 'Nails', weight: 0 };
    const parcel = await this.records(Parcel).add({ ...theirs, items: [{ name: 'Box' } as Item] });
    const visitor = this.visitor();
    const token = await this.app.get(Tickets).issue('sign-in', account, seconds);
    visitor.cookies.set('purlin.sign-in', token);
    return { account, visitor, parcel, theirs, cookie: `purlin.sign-in=${token}` };
  }
}
