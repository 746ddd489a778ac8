import { Controller, Get, Post } from '@nestjs/common';
import {
  Authorize,
  AuthorizeAs,
  CsvImport,
  EditForm,
  Form,
  FromCsv,
  FromEditForm,
  FromForm,
  FromGrid,
  FromRecord,
  FromSelection,
  FromTransition,
  type GridQuery,
  listExport,
  pdf,
  redirectToAction,
  runTransition,
  Selection,
  TransitionForm,
  view,
} from 'purlin';
import { Invoice } from '../models/invoice.js';
import { InvoiceRepository } from '../repositories/invoice.repository.js';

// All that a request may set. Exports and imports keep to these fields too.
const fields = [
  'customer',
  'issued',
  'due',
  'vatRate',
  'lines.product',
  'lines.quantity',
  'lines.unitPrice',
  'notes',
] as const;

@Authorize({ roles: ['Manager', 'Sales'] })
@Controller('invoices')
export class InvoicesController {
  constructor(private readonly invoices: InvoiceRepository) {}

  @Get()
  async index(@FromGrid(Invoice) query: GridQuery<Invoice>) {
    return view(await this.invoices.page(query));
  }

  @Get(['export.csv', 'export.xlsx'])
  export(@FromGrid(Invoice) query: GridQuery<Invoice>) {
    return listExport(Invoice, query, { fields });
  }

  @Post('export-selected')
  exportSelected(@FromSelection(Invoice, { authorizeAs: 'export' }) ticked: Selection<Invoice>) {
    return listExport(Invoice, ticked, { fields });
  }

  @Get('import')
  import(@FromCsv(Invoice, fields) csv: CsvImport<Invoice>) {
    return csv.page();
  }

  @Post('import')
  upload(@FromCsv(Invoice, fields) csv: CsvImport<Invoice>) {
    return csv.run();
  }

  @Get('new')
  new() {
    return view(new Form(Invoice));
  }

  @Post('new')
  async create(@FromForm(Invoice, fields) form: Form<Invoice>) {
    if (!form.isValid) return view(form, { name: 'new' });
    const { id } = await this.invoices.add(form.value);
    return redirectToAction(InvoicesController, 'details', { id }).notice('Invoice created.');
  }

  @Get(':id')
  details(@FromRecord(Invoice) invoice: Invoice) {
    return view(invoice);
  }

  @AuthorizeAs(InvoicesController, 'details')
  @Get(':id/print.pdf')
  print(@FromRecord(Invoice) invoice: Invoice) {
    return pdf(invoice);
  }

  @Get(':id/edit')
  edit(@FromRecord(Invoice) invoice: Invoice) {
    return view(new EditForm(invoice));
  }

  @Post(':id/edit')
  async update(@FromEditForm(Invoice, fields) form: EditForm<Invoice>) {
    if (!form.isValid) return view(form, { name: 'edit' });
    const { id } = await this.invoices.update(form.original, form.changes);
    return redirectToAction(InvoicesController, 'details', { id }).notice('Invoice saved.');
  }

  @Get(':id/delete')
  delete(@FromRecord(Invoice) invoice: Invoice) {
    return view(new EditForm(invoice));
  }

  @Post(':id/delete')
  async destroy(@FromEditForm(Invoice) form: EditForm<Invoice>) {
    if (!form.isValid) return view(form, { name: 'delete' });
    await this.invoices.remove(form.original);
    return redirectToAction(InvoicesController, 'index').notice('Invoice deleted.');
  }

  @Post('delete-selected')
  async destroySelected(@FromSelection(Invoice, { authorizeAs: 'destroy' }) ticked: Selection<Invoice>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Delete', { warning: 'This cannot be undone.' });
    await ticked.each((invoice) => this.invoices.remove(invoice));
    return redirectToAction(InvoicesController, 'index').notice('Selected invoices deleted.');
  }

  @Get(':id/approve')
  confirmApprove(@FromTransition(Invoice, 'approve') form: TransitionForm<Invoice>) {
    return form.confirmation();
  }

  @Post(':id/approve')
  async approve(@FromTransition(Invoice, 'approve') form: TransitionForm<Invoice>) {
    if (!form.isValid) return form.confirmation();
    const { id } = await runTransition(this.invoices, form.original, 'approve');
    return redirectToAction(InvoicesController, 'details', { id }).notice('The invoice is now approved.');
  }

  @Post('approve-selected')
  async approveSelected(@FromSelection(Invoice, { authorizeAs: 'approve' }) ticked: Selection<Invoice>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Approve');
    await ticked.each((invoice) => runTransition(this.invoices, invoice, 'approve'));
    return redirectToAction(InvoicesController, 'index').notice('The selected invoices are now approved.');
  }

  @Get([':id/mark-overdue', ':id/markOverdue'])
  confirmMarkOverdue(@FromTransition(Invoice, 'markOverdue') form: TransitionForm<Invoice>) {
    return form.confirmation();
  }

  @Post([':id/mark-overdue', ':id/markOverdue'])
  async markOverdue(@FromTransition(Invoice, 'markOverdue') form: TransitionForm<Invoice>) {
    if (!form.isValid) return form.confirmation();
    const { id } = await runTransition(this.invoices, form.original, 'markOverdue');
    return redirectToAction(InvoicesController, 'details', { id }).notice('The invoice is now overdue.');
  }

  @Post('mark-overdue-selected')
  async markOverdueSelected(
    @FromSelection(Invoice, { authorizeAs: 'markOverdue' }) ticked: Selection<Invoice>,
  ) {
    if (!ticked.isConfirmed) return ticked.confirmation('Mark as overdue');
    await ticked.each((invoice) => runTransition(this.invoices, invoice, 'markOverdue'));
    return redirectToAction(InvoicesController, 'index').notice('The selected invoices are now overdue.');
  }

  @Get(':id/pay')
  confirmPay(@FromTransition(Invoice, 'pay') form: TransitionForm<Invoice>) {
    return form.confirmation();
  }

  @Post(':id/pay')
  async pay(@FromTransition(Invoice, 'pay') form: TransitionForm<Invoice>) {
    if (!form.isValid) return form.confirmation();
    const { id } = await runTransition(this.invoices, form.original, 'pay');
    return redirectToAction(InvoicesController, 'details', { id }).notice('The invoice is now paid.');
  }

  @Post('pay-selected')
  async paySelected(@FromSelection(Invoice, { authorizeAs: 'pay' }) ticked: Selection<Invoice>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Mark as paid');
    await ticked.each((invoice) => runTransition(this.invoices, invoice, 'pay'));
    return redirectToAction(InvoicesController, 'index').notice('The selected invoices are now paid.');
  }
}
