<% macro mapping(fields) %>
  columns: {
<% for field in columnsIn(fields) %>
    <%= field.name %>: <%= columnCode(field, use) %>,
<% endfor %>
  },
<% if embeddedIn(fields).length %>
  embeddeds: {
<% for field in embeddedIn(fields) %>
    <%= field.name %>: embedded(<%= use(field.embedded) %>, {
<% if not field.required %>
      optional: true,
<% endif %>
      <%= mapping(field.members) | trim %>
    }),
<% endfor %>
  },
<% endif %>
<% if relationsIn(fields).length %>
  relations: {
<% for field in relationsIn(fields) %>
    <%= field.name %>: <%= relationCode(field, use) %>,
<% endfor %>
  },
<% endif %>
<% endmacro %>
import { <%= "column, " if hasColumns else "" %>defineEntity<%= ", embedded" if hasEmbedded else "" %><%= ", relation" if hasRelations else "" %> } from 'purlin';
<%= imports() %>

export const <%= model.entity.name %> = defineEntity(<%= use(model) %>, {
  tableName: <%= model.tableName | literal %>,
  <%= mapping(model.fields) | trim %>
<% if uniques.length %>
  uniques: [<% for columns in uniques %>{ columns: <%= columns | literal %> }, <% endfor %>],
<% endif %>
});
