<% set C = use(controller) %>
<% set things = model.pluralLabel | inSentence %>
<% set records = variable(model.pluralName, "Factory") %>
<% set counted = ("stored.flatMap((record) => record." + checked.list.name + ")") if checked.list else "stored" %>
<% if canCreate and checked.of %>
import { sum } from 'purlin';
<% endif %>
import { testApp } from 'purlin/testing';
<%= imports() %>

describe(<%= controller.name | literal %>, () => {
  const app = testApp(<%= use(appModule) %>);
  const client = app.client(<%= user %>);
<% if canCreate %>
  const <%= records %> = app.factory(<%= use(model) %><% if workflow and workflow.start %>, { <%= workflow.field %>: <%= workflow.start.code(use) %> }<% endif %>).for(client);

  it(<%= ("adds up the " + things) | literal %>, async () => {
    <%= "const stored = " if checked else "" %>await <%= records %>.createMany(3);

    const page = await client.get(<%= C %>, 'index');

    expect(page).toRenderView('index');
<% if checked.of %>
    expect(Number(page.model.total.<%= checked.name %>)).toBeCloseTo(sum(<%= counted %>, <%= checked.of.field.name | literal %>).toNumber());
<% elif checked %>
    expect(page.model.total.<%= checked.name %>).toBe(<%= counted %>.length);
<% else %>
    expect(page.model.rows).not.toHaveLength(0);
<% endif %>
  });

  it('exports a row for each group', async () => {
    await <%= records %>.createMany(3);
    const page = await client.get(<%= C %>, 'index');

    const file = await page.download('csv');

    expect(await file.rows()).toHaveLength(page.model.rows.length);
  });
<% else %>

  it('shows the report', async () => {
    expect(await client.get(<%= C %>, 'index')).toRenderView('index');
  });
<% endif %>
<% if outsider %>

  it(<%= ("is closed to someone who may not list the " + things) | literal %>, async () => {
    const outsider = app.client(<%= outsider.user %>);

    expect((await outsider.get(<%= C %>, 'index')).status).toBe(<%= 403 if outsider.user else 302 %>);
    expect((await outsider.get(<%= C %>, 'export')).status).toBe(<%= 403 if outsider.user else 302 %>);
  });
<% endif %>
});
