<% set record = variable(model.name) %>
import { testApp } from 'purlin/testing';
<%= imports() %>

describe(<%= mail.name | literal %>, () => {
  const app = testApp(<%= use(appModule) %>);

  it(<%= ("goes to its recipient" + (", with the PDF" if attachesPdf else "")) | literal %>, async () => {
    const <%= record %> = await app.factory(<%= use(model) %>).create();

    await app.get(<%= use(mail) %>).send(<%= record %><%= "" if recipient else ", 'ann@example.com'" %>);

    const [mail] = await app.sentMail();
    expect(mail.to).toEqual([<%= (record + "." + recipient) if recipient else "'ann@example.com'" %>]);
    expect(mail.$('h1').text()).toBe(mail.subject);
<% if attachesPdf %>
    expect(mail.attachments).toMatchObject([{ type: 'application/pdf' }]);
<% endif %>
  });
});
