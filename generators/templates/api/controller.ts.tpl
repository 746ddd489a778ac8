<% set Model = use(model) %>
<% set fields = use(allowList) %>
<% set pages = use(controller) %>
<% set record = variable(model.name) %>
<% set records = variable(model.pluralName, "Store") %>
<% set direct = not options.repository %>
<% set table = "this." + records %>
import { Controller, Delete, Get, Patch, Post } from '@nestjs/common';
<% if direct %>
import { InjectRepository } from '@nestjs/typeorm';
import { addRecord, Api, AuthorizeAs, EditForm, findPage, Form, FromEditForm, FromForm, FromGrid, FromRecord, type GridQuery, removeRecord, resource, resources, status, updateRecord } from 'purlin';
import type { Repository } from 'typeorm';
<% set store = "@InjectRepository(" + Model + ") private readonly " + records + ": Repository<" + Model + ">" %>
<% set call = { page: "findPage(" + table + ", ", add: "addRecord(" + table + ", ", update: "updateRecord(" + table + ", ", remove: "removeRecord(" + table + ", " } %>
<% else %>
import { Api, AuthorizeAs, EditForm, Form, FromEditForm, FromForm, FromGrid, FromRecord, type GridQuery, resource, resources, status } from 'purlin';
<% set store = "private readonly " + records + ": " + use(repository) %>
<% set call = { page: table + ".page(", add: table + ".add(", update: table + ".update(", remove: table + ".remove(" } %>
<% endif %>
<%= imports() %>

@Api()
@AuthorizeAs(<%= pages %>)
@Controller(<%= ("api/" + route) | literal %>)
export class <%= api.name %> {
  constructor(<%= store %>) {}

  @Get()
  async list(@FromGrid(<%= Model %>) query: GridQuery<<%= Model %>>) {
    return resources(await <%= call.page %>query));
  }

  @Post()
  async create(@FromForm(<%= Model %>, <%= fields %>) form: Form<<%= Model %>>) {
    return resource(await <%= call.add %>form.value), { status: 201 });
  }

  @Get(':id')
  read(@FromRecord(<%= Model %>) <%= record %>: <%= Model %>) {
    return resource(<%= record %>);
  }

  @Patch(':id')
  async update(@FromEditForm(<%= Model %>, <%= fields %>) form: EditForm<<%= Model %>>) {
    return resource(await <%= call.update %>form.original, form.changes));
  }

  @Delete(':id')
  async destroy(@FromEditForm(<%= Model %>) form: EditForm<<%= Model %>>) {
    await <%= call.remove %>form.original);
    return status(204);
  }
}
