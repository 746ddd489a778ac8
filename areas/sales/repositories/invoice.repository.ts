import { Injectable } from '@nestjs/common';
import { CrudRepository, TypeOrmRepository } from 'purlin';
import { DataSource } from 'typeorm';
import { Invoice } from '../models/invoice.js';

/** What controllers inject. Declare your own queries here, and write them below. */
export abstract class InvoiceRepository extends CrudRepository<Invoice> {}

@Injectable()
export class TypeOrmInvoiceRepository extends TypeOrmRepository<Invoice> implements InvoiceRepository {
  constructor(dataSource: DataSource) {
    super(dataSource, Invoice);
  }
}
