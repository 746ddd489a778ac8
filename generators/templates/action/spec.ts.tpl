<% set Model = use(model) %>
<% set C = use(controller) %>
<% set record = variable(model.name) %>
<% set records = variable(model.pluralName, "Factory") %>
<% set page = "client.get(" + C + ", " + button.page | literal + ", " + record + ")" %>
<% set required = properties | rejectattr("optional") | selectattr("mayBeRefused") | first %>
import { testApp } from 'purlin/testing';
<%= imports() %>

describe(<%= (controller.name + "." + button.action) | literal %>, () => {
  const app = testApp(<%= use(appModule) %>);
  const client = app.client(<%= rights.main.user %>);
  const <%= records %> = app.factory(<%= Model %>).for(client);

  it(<%= ("has a button on the " + model.label | inSentence + "'s page") | literal %>, async () => {
    const <%= record %> = await <%= records %>.create();

    const page = await client.get(<%= C %>, 'details', <%= record %>);

    expect(page.$(<%= ('.actions a[href$="/' + button.path + '"]') | literal %>).text()).toBe(<%= button.label | literal %>);
  });

  it(<%= ("asks first, and then leads back to the " + model.label | inSentence) | literal %>, async () => {
    const <%= record %> = await <%= records %>.create();
<% if properties.length %>
    const values = { <% for property in properties %><%= property.name %>: <%= ("await app.factory(" + use(property.target) + ").for(client).create()") if property.target else property.sample %>, <% endfor %>} as const;
<% endif %>
    const page = await <%= page %>;
    expect(page).toRenderView(<%= button.view | literal %>);

    const response = await page.submit(<%= "values" if properties.length else "" %>);

    const details = await response.follow(<%= C %>, 'details');
    expect(details.model).toBeInstanceOf(<%= Model %>);
  });
<% if required %>

  it('comes back with an error when a value is missing', async () => {
    const <%= record %> = await <%= records %>.create();
    const page = await <%= page %>;

    const response = await page.submit({}, { extra: { <%= required.name %>: '' } });

    expect(response.status).toBe(422);
    expect(response).toHaveFieldError(<%= required.name | literal %>);
  });
<% endif %>
<% if outsider %>

  it(<%= ("is refused to someone who may not change the " + model.label | inSentence) | literal %>, async () => {
    const <%= record %> = await <%= records %>.create();

    const response = await app.client(<%= outsider.user %>).post(<%= C %>, <%= button.action | literal %>, <%= record %>);

    expect(response.status).toBe(<%= 403 if outsider.user else 303 %>);
<% if not outsider.user %>
    expect(response.location).toContain('returnUrl=');
<% endif %>
  });
<% endif %>

  it.todo('does its work');
});
