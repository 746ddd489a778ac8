import { testApp } from 'purlin/testing';
<%= imports() %>

describe(<%= mail.name | literal %>, () => {
  const app = testApp(<%= use(appModule) %>);

  it('greets its recipient', async () => {
    await app.get(<%= use(mail) %>).send({ email: 'ann@example.com', name: 'Ann' });

    const [mail] = await app.sentMail();

    expect(mail.to).toEqual(['ann@example.com']);
    expect(mail.text).toContain('Ann');
  });
});
