<% set Model = use(model) %>
<% set fields = use(allowList) %>
<% set pages = use(controller) %>
<% set record = variable(model.name) %>
<% set records = variable(model.pluralName, "Store") %>
<% set direct = not options.repository %>
<% set table = "this." + records %>
<% set hasTransitions = steps | selectattr("transition") | length %>
import { Controller, Delete, Get, Patch, Post } from '@nestjs/common';
<% if direct %>
import { InjectRepository } from '@nestjs/typeorm';
import { addRecord, Api, AuthorizeAs, EditForm, findPage, Form, FromEditForm, FromForm, FromGrid, FromRecord, <%= "FromTransition, " if hasTransitions else "" %>type GridQuery, removeRecord, resource, resources, <%= "restoreRecord, " if model.archivable else "" %><%= "runTransition, " if hasTransitions else "" %>status, <%= "TransitionForm, " if hasTransitions else "" %>updateRecord } from 'purlin';
import type { Repository } from 'typeorm';
<% set store = "@InjectRepository(" + Model + ") private readonly " + records + ": Repository<" + Model + ">" %>
<% set call = { page: "findPage(" + table + ", ", add: "addRecord(" + table + ", ", update: "updateRecord(" + table + ", ", remove: "removeRecord(" + table + ", " } %>
<% else %>
import { Api, AuthorizeAs, EditForm, Form, FromEditForm, FromForm, FromGrid, FromRecord, <%= "FromTransition, " if hasTransitions else "" %>type GridQuery, resource, resources, <%= "restoreRecord, " if model.archivable else "" %><%= "runTransition, " if hasTransitions else "" %>status, <%= "TransitionForm, " if hasTransitions else "" %>} from 'purlin';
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
<% for step in steps %>

  @Post(<%= step.route | literal %>)
<% if step.transition %>
  async <%= step.action %>(@FromTransition(<%= Model %>, <%= step.name | literal %>) form: TransitionForm<<%= Model %>>) {
    return resource(await runTransition(<%= table %>, form.original, <%= step.name | literal %><%= ", form.changes" if step.asks else "" %>));
<% else %>
  async restore(@FromEditForm(<%= Model %>) form: EditForm<<%= Model %>>) {
    return resource(await restoreRecord(<%= table %>, form.original));
<% endif %>
  }
<% endfor %>
}
