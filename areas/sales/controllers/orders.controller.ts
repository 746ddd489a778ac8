import { Controller, Get, Post } from '@nestjs/common';
import {
  Authorize,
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
  redirectToAction,
  RequireHttps,
  runTransition,
  Selection,
  TransitionForm,
  view,
} from 'purlin';
import { Order } from '../models/order.js';
import { RemembersVisit } from '../recent-pages.js';
import { OrderRepository } from '../repositories/order.repository.js';

// All that a request may set. Exports and imports keep to these fields too.
const fields = [
  'customer',
  'reference',
  'placed',
  'due',
  'salesperson',
  'delivery',
  'siteAddress',
  'lines.product',
  'lines.quantity',
  'lines.unitPrice',
  'purchaseOrder',
  'notes',
] as const;

@Authorize({ roles: ['Manager', 'Sales'] })
@Controller('orders')
export class OrdersController {
  constructor(private readonly orders: OrderRepository) {}

  @Get()
  async index(@FromGrid(Order, { sort: 'id', dir: 'desc' }) query: GridQuery<Order>) {
    return view(await this.orders.page(query));
  }

  @Get(['export.csv', 'export.xlsx'])
  export(@FromGrid(Order) query: GridQuery<Order>) {
    return listExport(Order, query, { fields });
  }

  @Post('export-selected')
  exportSelected(@FromSelection(Order, { authorizeAs: 'export' }) ticked: Selection<Order>) {
    return listExport(Order, ticked, { fields });
  }

  @Get('import')
  import(@FromCsv(Order, fields) csv: CsvImport<Order>) {
    return csv.page();
  }

  @Post('import')
  upload(@FromCsv(Order, fields) csv: CsvImport<Order>) {
    return csv.run();
  }

  @Get('new')
  new() {
    return view(new Form(Order));
  }

  @Post('new')
  async create(@FromForm(Order, fields) form: Form<Order>) {
    if (!form.isValid) return view(form, { name: 'new' });
    const { id } = await this.orders.add(form.value);
    return redirectToAction(OrdersController, 'details', { id }).notice('Order created.');
  }

  @RemembersVisit('Order')
  @Get(':id')
  details(@FromRecord(Order) order: Order) {
    return view(order);
  }

  @Get(':id/edit')
  edit(@FromRecord(Order) order: Order) {
    return view(new EditForm(order));
  }

  @Post(':id/edit')
  async update(@FromEditForm(Order, fields) form: EditForm<Order>) {
    if (!form.isValid) return view(form, { name: 'edit' });
    const { id } = await this.orders.update(form.original, form.changes);
    return redirectToAction(OrdersController, 'details', { id }).notice('Order saved.');
  }

  @Get(':id/delete')
  delete(@FromRecord(Order) order: Order) {
    return view(new EditForm(order));
  }

  @Post(':id/delete')
  async destroy(@FromEditForm(Order) form: EditForm<Order>) {
    if (!form.isValid) return view(form, { name: 'delete' });
    await this.orders.remove(form.original);
    return redirectToAction(OrdersController, 'index').notice('Order deleted.');
  }

  @Post('delete-selected')
  async destroySelected(@FromSelection(Order, { authorizeAs: 'destroy' }) ticked: Selection<Order>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Delete', { warning: 'This cannot be undone.' });
    await ticked.each((order) => this.orders.remove(order));
    return redirectToAction(OrdersController, 'index').notice('Selected orders deleted.');
  }

  // Drivers open it on the road, over networks that anyone can listen to.
  @RequireHttps({ productionOnly: true })
  @Get(':id/delivery-note')
  deliveryNote(@FromRecord(Order) order: Order) {
    return view(order);
  }

  @Get(':id/confirm')
  confirmConfirm(@FromTransition(Order, 'confirm') form: TransitionForm<Order>) {
    return form.confirmation();
  }

  @Post(':id/confirm')
  async confirm(@FromTransition(Order, 'confirm') form: TransitionForm<Order>) {
    if (!form.isValid) return form.confirmation();
    const { id } = await runTransition(this.orders, form.original, 'confirm');
    return redirectToAction(OrdersController, 'details', { id }).notice('The order is now confirmed.');
  }

  @Post('confirm-selected')
  async confirmSelected(@FromSelection(Order, { authorizeAs: 'confirm' }) ticked: Selection<Order>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Confirm');
    await ticked.each((order) => runTransition(this.orders, order, 'confirm'));
    return redirectToAction(OrdersController, 'index').notice('The selected orders are now confirmed.');
  }

  @Get(':id/ship')
  confirmShip(@FromTransition(Order, 'ship') form: TransitionForm<Order>) {
    return form.confirmation();
  }

  @Post(':id/ship')
  async ship(@FromTransition(Order, 'ship') form: TransitionForm<Order>) {
    if (!form.isValid) return form.confirmation();
    const { id } = await runTransition(this.orders, form.original, 'ship');
    return redirectToAction(OrdersController, 'details', { id }).notice('The order is now shipped.');
  }

  @Post('ship-selected')
  async shipSelected(@FromSelection(Order, { authorizeAs: 'ship' }) ticked: Selection<Order>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Mark as shipped');
    await ticked.each((order) => runTransition(this.orders, order, 'ship'));
    return redirectToAction(OrdersController, 'index').notice('The selected orders are now shipped.');
  }

  @Get(':id/cancel')
  confirmCancel(@FromTransition(Order, 'cancel') form: TransitionForm<Order>) {
    return form.confirmation();
  }

  @Post(':id/cancel')
  async cancel(@FromTransition(Order, 'cancel') form: TransitionForm<Order>) {
    if (!form.isValid) return form.confirmation();
    const { id } = await runTransition(this.orders, form.original, 'cancel', form.changes);
    return redirectToAction(OrdersController, 'details', { id }).notice('The order is now cancelled.');
  }

  @Post('cancel-selected')
  async cancelSelected(@FromSelection(Order, { authorizeAs: 'cancel' }) ticked: Selection<Order>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Cancel order');
    await ticked.each((order) => runTransition(this.orders, order, 'cancel', ticked.changes));
    return redirectToAction(OrdersController, 'index').notice('The selected orders are now cancelled.');
  }
}
