import { Controller, Get, Post } from '@nestjs/common';
import {
  Authorize,
  CurrentSession,
  CurrentTempData,
  Form,
  FromForm,
  FromRecord,
  FromRoute,
  redirectToAction,
  Session,
  SessionState,
  SessionStateBehavior,
  TempData,
  ValidateInput,
  view,
} from 'purlin';
import { Product } from '../../catalog/models/product.js';
import { ProductRepository } from '../../catalog/repositories/product.repository.js';
import { Amount, type BasketItem } from '../models/basket.js';
import { OrderLine } from '../models/order-line.js';
import { Order } from '../models/order.js';
import { OrderRepository } from '../repositories/order.repository.js';
import { OrdersController } from './orders.controller.js';

const itemsIn = (session: Session) => session.get<BasketItem[]>('basket') ?? [];

/** Gathers products from the price list into a draft order. Quick clicks take turns, so none is lost. */
@Authorize({ roles: ['Manager', 'Sales'] })
@SessionState(SessionStateBehavior.Required)
@Controller('basket')
export class BasketController {
  constructor(
    private readonly orders: OrderRepository,
    private readonly products: ProductRepository,
  ) {}

  @SessionState(SessionStateBehavior.ReadOnly)
  @Get()
  index(@CurrentSession() session: Session) {
    return view(new Form(Order), { data: { items: itemsIn(session) } });
  }

  @Post(':id/add')
  add(
    @FromRecord(Product) { id, name, price }: Product,
    @FromForm(Amount, ['quantity']) amount: Form<Amount>,
    @CurrentSession() session: Session,
  ) {
    const items = itemsIn(session);
    const held = items.find(({ productId }) => productId === id);
    if (held) held.quantity = Math.min(held.quantity + amount.value.quantity, 9999);
    else items.push({ productId: id, name, price, quantity: amount.value.quantity });
    session.set('basket', items);
    return redirectToAction(BasketController, 'index').notice(`${name} added.`);
  }

  @Post(':id/remove')
  remove(
    @FromRoute('id') id: number,
    @CurrentSession() session: Session,
    @CurrentTempData() tempData: TempData,
  ) {
    const items = itemsIn(session);
    session.set(
      'basket',
      items.filter(({ productId }) => productId !== id),
    );
    // The next page offers to put it back.
    tempData.set(
      'removed',
      items.find(({ productId }) => productId === id),
    );
    return redirectToAction(BasketController, 'index');
  }

  // The notes are often a pasted email, with addresses such as <buyer@example.com>.
  @ValidateInput(false)
  @Post()
  async checkOut(
    @FromForm(Order, ['customer', 'notes']) form: Form<Order>,
    @CurrentSession() session: Session,
  ) {
    const items = itemsIn(session);
    const lines: OrderLine[] = [];
    for (const { productId, name, price, quantity } of items) {
      const product = await this.products.find(productId);
      if (product) lines.push(Object.assign(new OrderLine(), { product, quantity, unitPrice: price }));
      else form.addError({ message: `${name} is no longer sold. Remove it from the basket.` });
    }
    if (items.length === 0) form.addError({ message: 'The basket is empty.' });
    if (!form.isValid) return view(form, { name: 'index', data: { items } });

    const { id } = await this.orders.add({ ...form.value, lines });
    session.delete('basket');
    return redirectToAction(OrdersController, 'details', { id }).notice('Order created.');
  }
}
