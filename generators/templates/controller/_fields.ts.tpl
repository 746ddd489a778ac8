// All that a request may set. Exports and imports keep to these fields too.
<%= "export " if options.api else "" %>const fields = [<% for name in allowed %><%= name | literal %>, <% endfor %>] as const;
<% if readOnly.length and workbooks.inController %>

// Exports have these as well.
const readOnly = [<% for name in readOnly %><%= name | literal %>, <% endfor %>] as const;
<% endif %>
