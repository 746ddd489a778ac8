import { Controller, Get, Post } from '@nestjs/common';
import {
  Authorize,
  csvExport,
  CsvImport,
  EditForm,
  Form,
  FromCsv,
  FromEditForm,
  FromForm,
  FromGrid,
  FromRecord,
  FromSelection,
  type GridQuery,
  redirectToAction,
  RequireHttps,
  Selection,
  view,
} from 'purlin';
import { Order } from '../models/order.js';
import { RemembersVisit } from '../recent-pages.js';
import { OrderRepository } from '../repositories/order.repository.js';

// All that a request may set. CSV files keep to these fields too.
const fields = [
  'customer',
  'due',
  'status',
  'salesperson',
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

  @Get('export.csv')
  export(@FromGrid(Order) query: GridQuery<Order>) {
    return csvExport(Order, query, { fields });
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

  @Post('ship-selected')
  async shipSelected(@FromSelection(Order, { authorizeAs: 'update' }) ticked: Selection<Order>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Mark as shipped');
    await ticked.each((order) => this.orders.update(order, { status: 'shipped' }));
    return redirectToAction(OrdersController, 'index').notice('Selected orders shipped.');
  }

  // Drivers open it on the road, over networks that anyone can listen to.
  @RequireHttps({ productionOnly: true })
  @Get(':id/delivery-note')
  deliveryNote(@FromRecord(Order) order: Order) {
    return view(order);
  }
}
