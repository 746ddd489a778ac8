import { column, defineEntity } from 'purlin';

export class <%= model.name %> {
<% for declaration in declarations %>
  <%= declaration %>
<% endfor %>
}

export const <%= entity.name %> = defineEntity(<%= model.name %>, {
  type: 'view',
  tableName: <%= list.table.name | literal %>,
  columns: {
<% for property in list.properties %>
    <%= property.name %>: <%= property.mapping %>,
<% endfor %>
  },
});
