import { Injectable } from '@nestjs/common';
import { CrudRepository, type CurrentRequest, TypeOrmRepository } from 'purlin';
import { DataSource } from 'typeorm';
import { isManager } from '../is-manager.js';
import { Order } from '../models/order.js';

/** What controllers inject. Declare your own queries here, and write them below. */
export abstract class OrderRepository extends CrudRepository<Order> {}

@Injectable()
export class TypeOrmOrderRepository extends TypeOrmRepository<Order> implements OrderRepository {
  constructor(dataSource: DataSource) {
    super(dataSource, Order);
  }

  /** Managers work with every order, and everyone else with their own. */
  protected override scope({ user }: CurrentRequest) {
    return isManager(user) ? undefined : { salesperson: user?.id };
  }
}
