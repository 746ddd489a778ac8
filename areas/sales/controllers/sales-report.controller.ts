import { Controller, Get } from '@nestjs/common';
import { AuthorizeAs, FromFilters, type GridQuery, summarize, summaryExport, view } from 'purlin';
import { Order } from '../models/order.js';
import { OrderRepository } from '../repositories/order.repository.js';
import { OrdersController } from './orders.controller.js';

@AuthorizeAs(OrdersController, 'index')
@Controller('sales-report')
export class SalesReportController {
  constructor(private readonly orders: OrderRepository) {}

  @Get()
  async index(@FromFilters(Order) query: GridQuery<Order>) {
    return view(await this.summary(query));
  }

  @Get(['export.csv', 'export.xlsx'])
  async export(@FromFilters(Order) query: GridQuery<Order>) {
    return summaryExport(await this.summary(query));
  }

  private summary(query: GridQuery<Order>) {
    return summarize(this.orders, {
      ...query,
      // A draft is not sold yet, and a cancelled order never was.
      anyOf: { ...query.anyOf, status: ['confirmed', 'shipped'] },
      by: ['customer', 'placed:quarter'],
      figures: { total: { sum: 'total' } },
      orderBy: '-total',
    });
  }
}
