import { Injectable } from '@nestjs/common';
import { CrudRepository, TypeOrmRepository } from 'purlin';
import { DataSource } from 'typeorm';
import { Product } from '../models/product.js';

/** What controllers inject. Declare your own queries here, and write them below. */
export abstract class ProductRepository extends CrudRepository<Product> {}

@Injectable()
export class TypeOrmProductRepository extends TypeOrmRepository<Product> implements ProductRepository {
  constructor(dataSource: DataSource) {
    super(dataSource, Product);
  }
}
