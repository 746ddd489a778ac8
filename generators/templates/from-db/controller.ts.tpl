<% set Row = use(model) %>
import { Controller, Get } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { <%= "Authorize, " if options.authorize else "" %>findPage, FromGrid, type GridQuery, listExport, view } from 'purlin';
import { Repository } from 'typeorm';
<%= imports() %>

<% include "controller/_authorize.ts" %>
@Controller(<%= route | literal %>)
export class <%= controller.name %> {
  constructor(@InjectRepository(<%= Row %>) private readonly rows: Repository<<%= Row %>>) {}

  @Get()
  async index(@FromGrid(<%= Row %>) query: GridQuery<<%= Row %>>) {
    return view(await findPage(this.rows, query));
  }

  @Get(['export.csv', 'export.xlsx'])
  export(@FromGrid(<%= Row %>) query: GridQuery<<%= Row %>>) {
    return listExport(<%= Row %>, query);
  }
}
