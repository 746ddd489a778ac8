<% macro inState(state, whose = "") %><%= records %><%= whose %>.create({ <%= workflow.field %>: <%= state.code(use) %> })<% endmacro %>
<% set thing = model.label | inSentence %>
<% for step in workflow.transitions %>
<% set user = "allowed" if step.allowed else "client" %>
<% set doubtful = "it.skip" if step.isDoubtful else "it" %>

  describe(<%= step.name | literal %>, () => {
<% if step.allowed %>
    const allowed = app.client(<%= step.allowed %>);

<% endif %>
<% if step.isDoubtful %>
    // The model decides by code who may do this. Give the <%= thing %> and the user what that asks for, and take out .skip.
<% endif %>
    <%= doubtful %>(<%= ("takes " + aRecord + " from " + step.from.words + " to " + step.to.words) | literal %>, async () => {
      const <%= record %> = await <%= inState(step.from) %>;
<% if step.asks %>
      const answers = await <%= records %>.answersFor(<%= record %>, <%= step.name | literal %>);
<% endif %>
      const form = await <%= user %>.get(<%= C %>, <%= step.page | literal %>, <%= record %>);

      const response = await form.submit(<%= "answers" if step.asks else "" %>);

      expect(response).toRedirectToAction(<%= C %>, 'details', <%= record %>);
      expect(await app.reload(<%= record %>)).toMatchObject({ <%= "...answers, " if step.asks else "" %><%= workflow.field %>: <%= step.to.code(use) %><% for name in step.numbers %>, <%= name %>: expect.any(String)<% endfor %> });
    });
<% for answer in step.needed %>

    <%= doubtful %>(<%= ("needs the " + answer.label) | literal %>, async () => {
      const <%= record %> = await <%= inState(step.from) %>;
      const form = await <%= user %>.get(<%= C %>, <%= step.page | literal %>, <%= record %>);

      expect(await form.submit({ <%= answer.name %>: '' })).toHaveFieldError(<%= answer.name | literal %>, 'required');
      expect(await app.reload(<%= record %>)).toEqual(<%= record %>);
    });
<% endfor %>
<% if step.wrong %>

    <%= "it" if step.hasRight else "it.skip" %>(<%= ("is refused while the " + thing + " is " + step.wrong.words) | literal %>, async () => {
      const <%= record %> = await <%= inState(step.wrong) %>;

      expect(await <%= user %>.post(<%= C %>, <%= step.action | literal %>, <%= record %>)).toHaveStatus(409);
      expect(await app.reload(<%= record %>)).toEqual(<%= record %>);
    });
<% endif %>
<% if step.refused %>

    it(<%= ("needs the role " + step.roleWords) | literal %>, async () => {
      const refused = app.client(<%= step.refused %>);
      const <%= record %> = await <%= inState(step.from, ".for(refused)") %>;

      expect(await refused.post(<%= C %>, <%= step.action | literal %>, <%= record %>)).toHaveStatus(403);
      expect(await app.reload(<%= record %>)).toEqual(<%= record %>);
    });
<% endif %>
  });
<% endfor %>
<% if workflow.locked and (workflow.locks.update or workflow.locks.delete) %>

  describe(<%= (aRecord + " that is " + workflow.locked.words) | literal %>, () => {
<% if workflow.locks.update %>
    it('cannot be edited', async () => {
      const <%= record %> = await <%= inState(workflow.locked) %>;
      const values = await <%= records %>.values();

      expect(await client.post(<%= C %>, 'update', <%= record %>, values)).toHaveStatus(409);
      expect(await app.reload(<%= record %>)).toEqual(<%= record %>);
    });

<% endif %>
<% if workflow.locks.delete %>
    it(<%= ("cannot be " + removal.done) | literal %>, async () => {
      const <%= record %> = await <%= inState(workflow.locked) %>;

      expect(await client.post(<%= C %>, 'destroy', <%= record %>)).toHaveStatus(409);
      expect(await app.reload(<%= record %>)).toEqual(<%= record %>);
    });
<% endif %>
  });
<% endif %>
