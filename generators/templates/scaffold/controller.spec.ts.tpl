<% set Model = use(model) %>
<% set C = use(controller) %>
<% set record = variable(model.name) %>
<% set records = variable(model.pluralName, "Factory") %>
<% if rights.can.read %>
import { keyOf } from 'purlin';
<% endif %>
import { testApp } from 'purlin/testing';
<%= imports() %>

describe(<%= controller.name | literal %>, () => {
  const app = testApp(<%= use(appModule) %>);
  const client = app.client(<%= rights.main.user %>);
<% for doubt in cases.doubts %>
  // A made-up <%= doubt.name %> may not meet @<%= doubt.rule %>. If so, give one below: { <%= doubt.name %>: (n) => ... }
<% endfor %>
<% if rights.ruled.length %>
  // A rule of @Access may refuse a made-up record. If so, give the client a role, or give values below that it allows.
<% endif %>
  const <%= records %> = app.factory(<%= Model %><% if workflow and workflow.start %>, { <%= workflow.field %>: <%= workflow.start.code(use) %> }<% elif cases.doubts.length or rights.ruled.length %>, {}<% endif %>).for(client)<% if cases.offForm.length %>.except(<% for name in cases.offForm %><%= name | literal %>, <% endfor %>)<% endif %>;

<% if rights.can.read %>
<% include "scaffold/tests/_records.ts" %>
<% if printAction %>
<% include "scaffold/tests/_print.ts" %>
<% endif %>
<% endif %>
<% if model.archivable and rights.can.read and rights.can.delete %>
<% include "scaffold/tests/_archive.ts" %>
<% endif %>
<% if workflow %>
<% include "scaffold/tests/_workflow.ts" %>
<% endif %>
<% if rights.personas.length %>

<% include "scaffold/tests/_access.ts" %>
<% endif %>
});
