import { Controller, Delete, Get, Inject, Patch, Post } from '@nestjs/common';
import * as purlin from 'purlin';
import { EditForm, FromEditForm, FromRecord, FromSelection, FromTransition, view } from 'purlin';
import { Repositories } from '../../src/records/repository.js';
import { Customer, entities, Invoice, Outbox } from '../stores/books/models.js';
import { Leave, leaveEntity } from './leave.js';

const { redirectToAction, resource, restoreRecord, runTransition } = purlin;

type Type = new () => { id: number };
type Row = { id: number };
type Asking = purlin.TransitionForm<Row>;

/** Awaited between reading a record and taking it through a transition. */
export const pause = { beforeTransition: async () => {} };

/** What `purlin scaffold` writes for any model. */
function pagesFor(type: Type, fields: string[]) {
  class Pages {
    readonly records: purlin.CrudRepository<Row>;

    constructor(@Inject(Repositories) repositories: Repositories) {
      this.records = repositories.of(type);
    }

    @Get()
    async index(@purlin.FromGrid(type) query: object) {
      return view(await this.records.page(query));
    }

    @Get('export.csv')
    export(@purlin.FromGrid(type) query: object) {
      return purlin.csvExport(type, query, { fields: fields as never });
    }

    @Get('brief.csv')
    brief() {
      return purlin.csvExport(type, {}, { fields: fields.slice(0, 1) as never });
    }

    @Post('import')
    upload(@purlin.FromCsv(type, fields as never) csv: purlin.CsvImport<Row>) {
      return csv.run();
    }

    @Get(':id')
    details(@FromRecord(type) record: Row) {
      return view(record);
    }

    @Get(':id/edit')
    edit(@FromRecord(type) record: Row) {
      return view(new EditForm(record));
    }

    @Post(':id/edit')
    async update(@FromEditForm(type, fields as never) form: EditForm<Row>) {
      if (!form.isValid) return view(form, { name: 'edit' });
      return this.toDetails(await this.records.update(form.original, form.changes));
    }

    @Get(':id/delete')
    delete(@FromRecord(type) record: Row) {
      return view(new EditForm(record), { name: 'edit' });
    }

    @Post(':id/delete')
    async destroy(@FromEditForm(type) form: EditForm<Row>) {
      if (!form.isValid) return view(form, { name: 'edit' });
      await this.records.remove(form.original);
      return purlin.localRedirect('/');
    }

    @Post('delete-selected')
    async destroySelected(@FromSelection(type, { authorizeAs: 'destroy' }) ticked: purlin.Selection<Row>) {
      if (!ticked.isConfirmed) return ticked.confirmation('Delete');
      await ticked.each((record) => this.records.remove(record));
      return purlin.localRedirect('/');
    }

    async run(form: Asking, name: string) {
      if (!form.isValid) return form.confirmation();
      await pause.beforeTransition();
      return this.toDetails(await runTransition(this.records, form.original, name, form.changes));
    }

    async runAll(ticked: purlin.Selection<Row>, name: string) {
      if (!ticked.isConfirmed) return ticked.confirmation(name);
      await ticked.each((record) => runTransition(this.records, record, name, ticked.changes));
      return purlin.localRedirect('/');
    }

    toDetails({ id }: Row) {
      return redirectToAction(this.constructor as typeof Pages, 'details', { id });
    }
  }
  return Pages;
}

function apiFor(type: Type, fields: string[]) {
  class Rest {
    readonly records: purlin.CrudRepository<Row>;

    constructor(@Inject(Repositories) repositories: Repositories) {
      this.records = repositories.of(type);
    }

    @Get()
    async list(@purlin.FromGrid(type) query: object) {
      return purlin.resources(await this.records.page(query));
    }

    @Post()
    async create(@purlin.FromForm(type, fields as never) form: purlin.Form<Row>) {
      return resource(await this.records.add(form.value), { status: 201 });
    }

    @Get(':id')
    read(@FromRecord(type) record: Row) {
      return resource(record);
    }

    @Patch(':id')
    async update(@FromEditForm(type, fields as never) form: EditForm<Row>) {
      return resource(await this.records.update(form.original, form.changes));
    }

    @Delete(':id')
    async destroy(@FromEditForm(type) form: EditForm<Row>) {
      await this.records.remove(form.original);
      return purlin.status(204);
    }
  }
  return Rest;
}

const invoiceFields = [
  ...['customer', 'contact', 'issued', 'delivery', 'address', 'freight', 'notes'],
  ...['lines.product', 'lines.quantity', 'lines.unitPrice', 'lines.packed'],
];
const customerFields = ['name', 'email'];

@Controller('invoices')
export class InvoicesController extends pagesFor(Invoice, invoiceFields) {
  @Get(':id/approve')
  confirmApprove(@FromTransition(Invoice, 'approve') form: Asking) {
    return form.confirmation();
  }

  @Post(':id/approve')
  approve(@FromTransition(Invoice, 'approve') form: Asking) {
    return this.run(form, 'approve');
  }

  @Get(':id/reject')
  confirmReject(@FromTransition(Invoice, 'reject') form: Asking) {
    return form.confirmation();
  }

  @Post(':id/reject')
  reject(@FromTransition(Invoice, 'reject') form: Asking) {
    return this.run(form, 'reject');
  }

  @purlin.Authorize({ roles: ['Cashier'] })
  @Post(':id/pay')
  pay(@FromTransition(Invoice, 'pay') form: Asking) {
    return this.run(form, 'pay');
  }

  @Post('approve-selected')
  approveSelected(@FromSelection(Invoice, { authorizeAs: 'approve' }) ticked: purlin.Selection<Row>) {
    return this.runAll(ticked, 'approve');
  }

  @Post('reject-selected')
  rejectSelected(@FromSelection(Invoice, { authorizeAs: 'reject' }) ticked: purlin.Selection<Row>) {
    return this.runAll(ticked, 'reject');
  }

  @purlin.Performs('update', Invoice)
  @Get('new')
  new() {
    return view(new purlin.Form(Invoice), { name: 'edit' });
  }

  @Post(':id/send')
  send(@FromEditForm(Invoice) form: EditForm<Row>) {
    return this.toDetails(form.original);
  }
}

@Controller('leaves')
class LeavesController extends pagesFor(Leave, ['days']) {
  @Get(':id/grant')
  confirmGrant(@FromTransition(Leave, 'grant') form: Asking) {
    return form.confirmation();
  }

  @Post(':id/grant')
  grant(@FromTransition(Leave, 'grant') form: Asking) {
    return this.run(form, 'grant');
  }

  @Post(':id/hand-over')
  handOver(@FromTransition(Leave, 'handOver') form: Asking) {
    return this.run(form, 'handOver');
  }

  @Get(':id/withdraw')
  confirmWithdraw(@FromTransition(Leave, 'withdraw') form: Asking) {
    return form.confirmation();
  }

  @Post(':id/withdraw')
  withdraw(@FromTransition(Leave, 'withdraw') form: Asking) {
    return this.run(form, 'withdraw');
  }

  @Post('grant-selected')
  grantSelected(@FromSelection(Leave, { authorizeAs: 'grant' }) ticked: purlin.Selection<Row>) {
    return this.runAll(ticked, 'grant');
  }
}

@Controller('customers')
export class CustomersController extends pagesFor(Customer, customerFields) {
  @Get(':id/restore')
  confirmRestore(@FromRecord(Customer) record: Row) {
    return view(new EditForm(record));
  }

  @Post(':id/restore')
  async restore(@FromEditForm(Customer) form: EditForm<Row>) {
    if (!form.isValid) return view(form, { name: 'confirm-restore' });
    return this.toDetails(await restoreRecord(this.records, form.original));
  }

  @Post('restore-selected')
  async restoreSelected(@FromSelection(Customer, { authorizeAs: 'restore' }) ticked: purlin.Selection<Row>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Restore');
    await ticked.each((record) => restoreRecord(this.records, record));
    return purlin.localRedirect('/');
  }
}

@purlin.Api()
@purlin.AuthorizeAs(InvoicesController)
@Controller('api/invoices')
class InvoicesApiController extends apiFor(Invoice, invoiceFields) {
  @Post(':id/approve')
  async approve(@FromTransition(Invoice, 'approve') form: Asking) {
    return resource(await runTransition(this.records, form.original, 'approve'));
  }

  @Post([':id/reject', ':id/turnDown'])
  async reject(@FromTransition(Invoice, 'reject') form: Asking) {
    return resource(await runTransition(this.records, form.original, 'reject', form.changes));
  }

  @Post(':id/pay')
  async pay(@FromTransition(Invoice, 'pay') form: Asking) {
    return resource(await runTransition(this.records, form.original, 'pay'));
  }

  @purlin.AuthorizeAs(InvoicesController, 'update')
  @Post()
  override create(@purlin.FromForm(Invoice, invoiceFields as never) form: purlin.Form<Row>) {
    return super.create(form);
  }
}

@purlin.Api()
@Controller('api/customers')
class CustomersApiController extends apiFor(Customer, customerFields) {
  @Post(':id/restore')
  async restore(@FromEditForm(Customer) form: EditForm<Row>) {
    return resource(await restoreRecord(this.records, form.original));
  }
}

@purlin.Area({
  name: 'books',
  entities: [...entities, leaveEntity],
  providers: [Outbox],
  controllers: [
    LeavesController,
    InvoicesController,
    CustomersController,
    InvoicesApiController,
    CustomersApiController,
  ],
})
export class BooksArea {}

const link = (label: string, action: string) => `{{ link("${label}", "${action}", model) }}`;
const details = (links: string, more = '') =>
  `<div class="actions">${links}${link('Edit', 'edit')}${link('Delete', 'delete')}</div>{{ lockNotice(model) }}${more}`;

export const views = {
  'areas/books/views/leaves/details.njk': details(
    link('Grant', 'confirmGrant') + link('Withdraw', 'withdraw'),
  ),
  'areas/books/views/shared/edit.njk':
    '{% call form(model) %}{{ errorSummary(model) }}<button>Go</button>{% endcall %}',
  'areas/books/views/invoices/details.njk': details(
    link('Approve', 'confirmApprove') + link('Reject', 'confirmReject') + link('Send', 'send'),
    '{{ display(model, "status") }}<dl>{{ detail(model, "customer") }}</dl>',
  ),
  'areas/books/views/invoices/index.njk': `{% call grid(model) %}{{ column("total") }}
    {{ bulkAction("Approve", "approveSelected") }}{% endcall %}`,
  'areas/books/views/customers/details.njk': details(
    link('Restore', 'confirmRestore'),
    '{{ related(model, "invoices") }}',
  ),
  'areas/books/views/customers/index.njk': `{{ archiveSwitch(model) }}{% call grid(model) %}{{ column("name") }}
    {{ bulkAction("Restore", "restoreSelected") }}{{ bulkAction("Archive", "destroySelected") }}{% endcall %}`,
};
