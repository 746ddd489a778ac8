import { Injectable } from '@nestjs/common';
import { CrudRepository, TypeOrmRepository } from 'purlin';
import { DataSource } from 'typeorm';
import { Customer } from '../models/customer.js';

/** What controllers inject. Declare your own queries here, and write them below. */
export abstract class CustomerRepository extends CrudRepository<Customer> {}

@Injectable()
export class TypeOrmCustomerRepository extends TypeOrmRepository<Customer> implements CustomerRepository {
  constructor(dataSource: DataSource) {
    super(dataSource, Customer);
  }
}
