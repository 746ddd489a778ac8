<% if printAction %>

  @AuthorizeAs(<%= controller.name %>, 'details')
  @Get(':id/print.pdf')
  <%= printAction %>(@FromRecord(<%= Model %>) <%= record %>: <%= Model %>) {
    return pdf(<%= record %><%= "" if printAction == "print" else ", { name: 'print' }" %>);
  }
<% endif %>
