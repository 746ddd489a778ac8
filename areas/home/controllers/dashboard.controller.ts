import { Controller, Get, Post } from '@nestjs/common';
import {
  Authorize,
  chartTile,
  Dashboard,
  figureTile,
  FromDashboard,
  listTile,
  viewTile,
  waitingTile,
} from 'purlin';
import { Product } from '../../catalog/models/product.js';
import { Invoice } from '../../sales/models/invoice.js';
import { Order } from '../../sales/models/order.js';

const sales = { sum: 'total', where: { status: ['confirmed', 'shipped'] } } as const;
const staff = { roles: ['Manager', 'Sales'] };

// A user sees a tile only if they may open the list of its model.
export const tiles = [
  figureTile('Sales this month', Order, { ...sales, date: 'placed' }),
  figureTile('Orders this month', Order, { date: 'placed' }),
  figureTile('Average order', Order, { average: 'total', date: 'placed', icon: 'scale' }),
  figureTile('Owed to us', Invoice, { sum: 'total', where: { status: ['approved', 'overdue'] } }),
  chartTile('Sales by month', Order, { ...sales, by: 'placed:month' }),
  waitingTile('Orders to confirm', Order, {
    transitions: ['confirm'],
    show: ['customer', 'total'],
    live: true,
  }),
  chartTile('Best customers', Order, { ...sales, by: 'customer' }),
  chartTile('Sales by category', Order, {
    ...sales,
    sum: 'lines.amount',
    by: 'lines.product.category',
    kind: 'shares',
  }),
  waitingTile('Invoices to approve', Invoice, { transitions: ['approve'], show: ['customer', 'total'] }),
  listTile('Low on stock', Product, { where: { stock: { to: 60 } }, sort: 'stock', show: ['stock'] }),
  viewTile('Your orders', '_your-orders', { ...staff, size: 'small' }),
  viewTile('Opened lately', '_opened-lately', { ...staff, size: 'small' }),
];

@Controller('dashboard')
export class DashboardController {
  @Get()
  index(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.page();
  }

  @Authorize()
  @Get('arrange')
  arrange(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.arrange();
  }

  @Authorize()
  @Post('arrange')
  save(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.save();
  }
}
