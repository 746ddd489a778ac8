import { Injectable } from '@nestjs/common';
import { CrudRepository, TypeOrmRepository } from 'purlin';
import { DataSource } from 'typeorm';
import { Category } from '../models/category.js';

/** What controllers inject. Declare your own queries here, and write them below. */
export abstract class CategoryRepository extends CrudRepository<Category> {}

@Injectable()
export class TypeOrmCategoryRepository extends TypeOrmRepository<Category> implements CategoryRepository {
  constructor(dataSource: DataSource) {
    super(dataSource, Category);
  }
}
