<% if validators.length %>
import { <%= validators | join(", ") %> } from 'class-validator';
<% endif %>
<% if decorators.length %>
import { <%= decorators | join(", ") %> } from 'purlin';
<% endif %>
<%= imports() %>

export class <%= button.form.name %> {
<% for property in properties %>
<% set type = use(property.target) if property.target else property.type %>
  <% if property.target %>@Reference(() => <%= type %>) <% endif %><% for decorator in property.decorators %>@<%= decorator.name %>(<%= decorator.args %>) <% endfor %><%= property.name %><%= "?" if property.optional else "!" %>: <%= type %>;
<% endfor %>
}
