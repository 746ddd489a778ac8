import { column, defineEntity } from 'purlin';
import { Tag } from '../models/tag.js';

export const TagEntity = defineEntity(Tag, {
  tableName: 'tags',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    name: column.text({ length: 30, unique: true }),
  },
});
