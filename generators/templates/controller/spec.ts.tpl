<% set pages = actions | selectattr("isPlainPage") %>
<% if pages.length %>
import { testApp } from 'purlin/testing';
<%= imports() %>
<% endif %>

describe(<%= controller.name | literal %>, () => {
<% if pages.length %>
  const client = testApp(<%= use(appModule) %>).client(<%= user %>);
<% endif %>
<% for action in actions %>

<% if action.isPlainPage %>
  it(<%= ("shows the " + action.label + " page") | literal %>, async () => {
    const page = await client.get(<%= use(controller) %>, <%= action.name | literal %>);

    expect(page.status).toBe(200);
  });
<% else %>
  it.todo(<%= action.name | literal %>);
<% endif %>
<% endfor %>
});
