  // Each tries the pages, the export, an import<%= ", the bulk action and the API" if api else " and the bulk action" %>, and expects exact statuses.
  describe('access', () => {
    const access = app.access(<%= records %>, <%= C %><% if api %>, <%= use(api) %><% endif %>);
<% for persona in rights.personas %>

    it(<%= persona.title | literal %>, () =>
      access.expectRights(app.client(<%= persona.user %>), { may: <%= persona.may | literal %><% for list in ["untested", "hidden", "readOnly"] %><% if persona[list].length %>, <%= list %>: <%= persona[list] | literal %><% endif %><% endfor %> }));
<% endfor %>
<% if rights.member %>

    it(<%= ("hides the " + (model.pluralLabel | inSentence) + " of another tenant") | literal %>, () =>
      access.expectTenantsApart(app.client(<%= rights.member.user %>)<% if rights.member.may.length < 4 %>, <%= rights.member.may | literal %><% endif %>));
<% endif %>
  });
