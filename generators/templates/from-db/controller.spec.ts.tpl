import { testApp } from 'purlin/testing';
<%= imports() %>

describe(<%= controller.name | literal %>, () => {
  const app = testApp(<%= use(appModule) %>);
  const client = app.client(<%= ("{ roles: " + ([options.roles[0]] | literal) + " }") if options.roles.length else ("{ name: 'clerk' }" if options.authorize else "") %>);

  it('lists the rows', async () => {
    const page = await client.get(<%= use(controller) %>, 'index');

    expect(page).toRenderView('index');
    expect(page.model.total).toBe(await app.count(<%= use(model) %>));
  });
<% if exports and hasExportMenu %>

  it('exports the rows as a workbook', async () => {
    const page = await client.get(<%= use(controller) %>, 'index');

    const file = await page.download('xlsx');

    expect(await file.rows()).toHaveLength(page.model.total);
  });
<% endif %>
<% if options.authorize %>

  it('asks a visitor to sign in', async () => {
    client.signOut();

    expect(await client.get(<%= use(controller) %>, 'index')).toRequireSignIn();
  });
<% endif %>
});
