<% set open = "<" + "%" %>
<% set close = "%" + ">" %>
<% macro tag(code) %><%= open + code %> <%= close %><% endmacro %>
<%= tag("= imports()") %>

export function <%= tag('= variable(model.name + " ' + name + '")') %>(record: <%= tag("= use(model)") %>) {
  return {
<%= tag(' for field in model.fields') %>
<%= tag(' if field.kind != "password"') %>
    <%= tag("= field.label | literal") %>: record.<%= tag("= field.name") %>,
<%= tag(" endif") %>
<%= tag(" endfor") %>
  };
}
