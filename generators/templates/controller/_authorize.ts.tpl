<% if options.roles.length %>
@Authorize({ roles: <%= options.roles | literal %> })
<% elif options.authorize %>
@Authorize()
<% endif %>
