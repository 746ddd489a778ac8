<% if validators.length %>
import { <%= validators | join(", ") %> } from 'class-validator';
<% endif %>
<% if decorators.length %>
import { <%= decorators | join(", ") %> } from 'purlin';
<% endif %>
<% for other in related %>
import type <%= other.name if other.isDefault else "{ " + other.name + " }" %> from <%= other.path | literal %>;
<% endfor %>

export class <%= name %> {
<% for property in properties %>
<% set type = property.related or property.type %>
  <% for decorator in property.decorators %>@<%= local(decorator.name) %>(<%= decorator.args %>) <% endfor %><%= property.name %><%= "?" if property.optional else "!" %>: <%= "(" + type + ")[]" if property.many else type %>;
<% endfor %>
}
