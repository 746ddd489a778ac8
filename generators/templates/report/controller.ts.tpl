<% set Model = use(model) %>
<% set records = variable(model.pluralName, "Store") %>
<% if records in ["index", "export", "summary"] %><% set records = records + "Store" %><% endif %>
import { Controller, Get } from '@nestjs/common';
import { <%= "Authorize, " if roleLists.length else "" %>AuthorizeAs, FromFilters, type GridQuery, summarize, summaryExport, <%= "" if pages.options.repository else "TypeOrmRepository, " %>view } from 'purlin';
<% if not pages.options.repository %>
import { DataSource } from 'typeorm';
<% endif %>
<%= imports() %>

<% for roles in roleLists %>
@Authorize(<% if roles.length %>{ roles: <%= roles | literal %> }<% endif %>)
<% endfor %>
@AuthorizeAs(<%= use(pages.controller) %>, 'index')
@Controller(<%= route | literal %>)
export class <%= controller.name %> {
<% if pages.options.repository %>
  constructor(private readonly <%= records %>: <%= use(pages.repository) %>) {}
<% else %>
  private readonly <%= records %>: TypeOrmRepository<<%= Model %>>;

  constructor(dataSource: DataSource) {
    this.<%= records %> = new TypeOrmRepository(dataSource, <%= Model %>);
  }
<% endif %>

  @Get()
  async index(@FromFilters(<%= Model %>) query: GridQuery<<%= Model %>>) {
    return view(await this.summary(query));
  }

  @Get(['export.csv', 'export.xlsx'])
  async export(@FromFilters(<%= Model %>) query: GridQuery<<%= Model %>>) {
    return summaryExport(await this.summary(query));
  }

  private summary(query: GridQuery<<%= Model %>>) {
    return summarize(this.<%= records %>, {
      ...query,
      by: [<% for group in groups %><%= group.name | literal %>, <% endfor %>],
      figures: { <% for figure in figures %><%= figure.name %>: <%= figure.code %>, <% endfor %>},
<% if top %>
      orderBy: <%= ("-" + figures[0].name) | literal %>,
      limit: <%= top %>,
<% endif %>
    });
  }
}
