
  describe('the archive', () => {
    it(<%= ("takes " + aRecord + " off the list, and keeps it") | literal %>, async () => {
      const <%= record %> = await <%= records %>.create();
      const form = await client.get(<%= C %>, 'delete', <%= record %>);

      const response = await form.submit();

      const list = await response.follow(<%= C %>, 'index');
      expect(list.model.items).toEqual([]);
      expect(await app.reload(<%= record %>)).toHaveProperty('archivedAt', expect.any(Date));
    });

    it(<%= ("gives " + aRecord + " back") | literal %>, async () => {
      const <%= record %> = await <%= records %>.createArchived();
      const form = await client.get(<%= C %>, 'confirmRestore', <%= record %>);

      const response = await form.submit();

      expect(response).toRedirectToAction(<%= C %>, 'details', <%= record %>);
      expect(await app.reload(<%= record %>)).toHaveProperty('archivedAt', null);
    });
  });
