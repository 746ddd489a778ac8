import { Controller, Get } from '@nestjs/common';
import {
  Authorize,
  ChildActionOnly,
  CurrentSession,
  OutputCache,
  partial,
  Session,
  SessionState,
  SessionStateBehavior,
} from 'purlin';
import { Order } from '../models/order.js';
import { recentPagesIn } from '../recent-pages.js';
import { OrderRepository } from '../repositories/order.repository.js';

/** What two of the dashboard's tiles show. */
@Authorize({ roles: ['Manager', 'Sales'] })
@ChildActionOnly()
@SessionState(SessionStateBehavior.ReadOnly)
@Controller('summary')
export class SalesSummaryController {
  constructor(private readonly orders: OrderRepository) {}

  @OutputCache({ duration: 60, tags: [Order] })
  @Get('figures')
  async figures() {
    const count = async (status: Order['status']) =>
      (await this.orders.page({ filters: { status }, size: 1 })).total;
    return partial({
      draft: await count('draft'),
      confirmed: await count('confirmed'),
      shipped: await count('shipped'),
    });
  }

  @Get('recent')
  recent(@CurrentSession() session: Session) {
    return partial(recentPagesIn(session));
  }
}
