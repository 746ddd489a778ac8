import { Controller, Get } from '@nestjs/common';
import { <%= "Authorize, " if options.authorize else "" %>view } from 'purlin';

<% include "controller/_authorize.ts" %>
@Controller(<%= route | literal %>)
export class <%= controller.name %> {
<% for action in options.actions %>

  @Get(<%= "" if action == "index" else pathOf(action) | literal %>)
  <%= action %>() {
    return view();
  }
<% endfor %>
}
