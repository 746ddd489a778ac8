import { Controller, Get, Post } from '@nestjs/common';
import { <%= "Authorize, " if options.authorize else "" %>FromRoute, redirectToAction, view } from 'purlin';

<% include "controller/_authorize.ts" %>
@Controller(<%= route | literal %>)
export class <%= controller.name %> {
  @Get()
  index() {
    return view();
  }

  @Get('new')
  new() {
    return view();
  }

  @Post('new')
  create() {
    return redirectToAction(<%= controller.name %>, 'index');
  }

  @Get(':id')
  details(@FromRoute('id') id: string) {
    return view({ id });
  }

  @Get(':id/edit')
  edit(@FromRoute('id') id: string) {
    return view({ id });
  }

  @Post(':id/edit')
  update(@FromRoute('id') id: string) {
    return redirectToAction(<%= controller.name %>, 'details', { id });
  }

  @Get(':id/delete')
  delete(@FromRoute('id') id: string) {
    return view({ id });
  }

  @Post(':id/delete')
  destroy() {
    return redirectToAction(<%= controller.name %>, 'index');
  }
}
