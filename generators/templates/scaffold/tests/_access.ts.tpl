  describe('access', () => {
    async function tryEveryAction() {
      const <%= record %> = await <%= records %>.create();
      return [
        await client.get(<%= C %>, 'index'),
        await client.get(<%= C %>, 'export'),
        await client.get(<%= C %>, 'import'),
        await client.post(<%= C %>, 'upload'),
        await client.get(<%= C %>, 'details', <%= record %>),
        await client.get(<%= C %>, 'new'),
        await client.post(<%= C %>, 'create'),
        await client.get(<%= C %>, 'edit', <%= record %>),
        await client.post(<%= C %>, 'update', <%= record %>),
        await client.get(<%= C %>, 'delete', <%= record %>),
        await client.post(<%= C %>, 'destroy', <%= record %>),
        await client.post(<%= C %>, 'destroySelected'),
      ];
    }

<% if options.roles.length %>
    it.each(<%= options.roles | literal %>)('is open to the role %s', async (role) => {
      client.signIn({ roles: [role] });

      for (const response of await tryEveryAction()) expect([200, 303, 422]).toContain(response.status);
    });

    it('is closed to a user with no role', async () => {
      client.signIn({ roles: [] });

      for (const response of await tryEveryAction()) expect(response).toHaveStatus(403);
    });

<% endif %>
    it('asks a visitor to sign in', async () => {
      client.signOut();

      for (const response of await tryEveryAction()) expect(response).toRequireSignIn();
    });
  });
