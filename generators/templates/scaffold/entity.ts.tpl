import { column, defineEntity<%= ", relation" if relations.length else "" %> } from 'purlin';
<%= imports() %>

export const <%= model.entity.name %> = defineEntity(<%= use(model) %>, {
  tableName: <%= model.tableName | literal %>,
  columns: {
<% for field in columns %>
    <%= field.name %>: <%= columnCode(field, use) %>,
<% endfor %>
  },
<% if relations.length %>
  relations: {
<% for field in relations %>
    <%= field.name %>: <%= relationCode(field, use) %>,
<% endfor %>
  },
<% endif %>
});
