
  it(<%= ("prints " + aRecord) | literal %>, async () => {
    const <%= record %> = await <%= records %>.create();

    const response = await client.get(<%= C %>, <%= printAction | literal %>, <%= record %>);

    expect(response.headers.get('content-type')).toBe('application/pdf');
    expect(response.text).toMatch(/^%PDF-/);
    expect(response.$('h1').text()).toMatch(/\S/);
  });
