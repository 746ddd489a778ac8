import { MessageBody, SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { RecordChanges } from 'purlin';
import { distinctUntilChanged, map } from 'rxjs';
import { Order } from '../models/order.js';

/** For a screen in the yard: it names an order, and is sent its status now and at each change. */
@WebSocketGateway({ path: '/sales/order-status' })
export class OrderStatusGateway {
  constructor(private readonly changes: RecordChanges) {}

  @SubscribeMessage('follow')
  follow(@MessageBody() id: number) {
    // An order that the user may not read is null, as a missing one is.
    return this.changes.watch(Order, id).pipe(
      map((order) => order?.status ?? null),
      distinctUntilChanged(),
      map((status) => ({ event: 'status', data: { id, status } })),
    );
  }
}
