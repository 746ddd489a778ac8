<% set Model = use(model) %>
<% set C = use(controller) %>
<% set record = variable(model.name) %>
<% set records = variable(model.pluralName, "Factory") %>
import { keyOf } from 'purlin';
import { testApp } from 'purlin/testing';
<%= imports() %>

describe(<%= controller.name | literal %>, () => {
  const app = testApp(<%= use(appModule) %>);
  const client = app.client(<%= ("{ roles: " + ([options.roles[0]] | literal) + " }") if options.roles.length else ("{ name: 'clerk' }" if options.authorize else "") %>);
<% for doubt in cases.doubts %>
  // A made-up <%= doubt.name %> may not meet @<%= doubt.rule %>. If so, give one below: { <%= doubt.name %>: (n) => ... }
<% endfor %>
  const <%= records %> = app.factory(<%= Model %><%= ", {}" if cases.doubts.length else "" %>)<% if cases.offForm.length %>.except(<% for name in cases.offForm %><%= name | literal %>, <% endfor %>)<% endif %>;

<% include "scaffold/tests/_records.ts" %>
<% if options.authorize %>

<% include "scaffold/tests/_access.ts" %>
<% endif %>
});
