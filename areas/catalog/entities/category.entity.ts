import { column, defineEntity, relation } from 'purlin';
import { Category } from '../models/category.js';
import { Product } from '../models/product.js';

export const CategoryEntity = defineEntity(Category, {
  tableName: 'categories',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    name: column.text({ length: 40, unique: true }),
  },
  relations: {
    products: relation.collection(() => Product, 'category'),
  },
});
