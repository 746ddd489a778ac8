import { Controller, Get, Post } from '@nestjs/common';
import { <% for name in (["Authorize", "Dashboard", "FromDashboard"].concat(makers)) | sort %><%= name %>, <% endfor %> } from 'purlin';
<%= imports() %>

<% for where in wheres %>
const <%= variable(where.words) %> = { <%= where.field | literal %>: [<% for state in where.states %><%= state.code(use) %>, <% endfor %>] } as const;
<% endfor %>

// A user sees a tile only if they may open the list of its model.
export const tiles = [
<% for tile in tiles %>
  <%= tile.maker %>(<%= tile.title | literal %>, <%= use(tile.model) %><% if tile.where or (tile.options | length) %>, { <% for name, value in tile.options %><%= name %>: <%= value | literal %>, <% endfor %><% if tile.where %>where: <%= variable(tile.where.words) %><% endif %> }<% endif %>),
<% endfor %>
];

@Controller('dashboard')
export class <%= controller.name %> {
  @Get()
  index(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.page();
  }

  @Authorize()
  @Get('arrange')
  arrange(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.arrange();
  }

  @Authorize()
  @Post('arrange')
  save(@FromDashboard(tiles) dashboard: Dashboard) {
    return dashboard.save();
  }
}
