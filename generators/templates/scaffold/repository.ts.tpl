<% set Model = use(model) %>
import { Injectable } from '@nestjs/common';
import { CrudRepository, TypeOrmRepository } from 'purlin';
import { DataSource } from 'typeorm';
<%= imports() %>

/** What controllers inject. Declare your own queries here, and write them below. */
export abstract class <%= repository.name %> extends CrudRepository<<%= Model %>> {}

@Injectable()
export class <%= implementation.name %> extends TypeOrmRepository<<%= Model %>> implements <%= repository.name %> {
  constructor(dataSource: DataSource) {
    super(dataSource, <%= Model %>);
  }
}
