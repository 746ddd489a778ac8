import { Injectable } from '@nestjs/common';
import { CrudRepository, TypeOrmRepository } from 'purlin';
import { DataSource } from 'typeorm';
import { Tag } from '../models/tag.js';

/** What controllers inject. Declare your own queries here, and write them below. */
export abstract class TagRepository extends CrudRepository<Tag> {}

@Injectable()
export class TypeOrmTagRepository extends TypeOrmRepository<Tag> implements TagRepository {
  constructor(dataSource: DataSource) {
    super(dataSource, Tag);
  }
}
