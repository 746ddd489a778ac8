<% for step in steps %>
<% if step.transition %>
<% set parameter = "@FromTransition(" + Model + ", " + step.name | literal + ") form: TransitionForm<" + Model + ">" %>

  @Get(<%= step.route | literal %>)
  <%= step.page %>(<%= parameter %>) {
    return form.confirmation();
  }

  @Post(<%= step.route | literal %>)
  async <%= step.action %>(<%= parameter %>) {
    if (!form.isValid) return form.confirmation();
    const <%= saved %> = await runTransition(this.<%= records %>, form.original, <%= step.name | literal %><%= ", form.changes" if step.asks else "" %>);
<% else %>

  @Get(':id/restore')
  confirmRestore(@FromRecord(<%= Model %>) <%= record %>: <%= Model %>) {
    return view(new EditForm(<%= record %>));
  }

  @Post(':id/restore')
  async restore(@FromEditForm(<%= Model %>) form: EditForm<<%= Model %>>) {
    if (!form.isValid) return view(form, { name: 'confirm-restore' });
    const <%= saved %> = await restoreRecord(this.<%= records %>, form.original);
<% endif %>
    return redirectToAction(<%= controller.name %>, 'details', { <%= id %> }).notice(<%= step.notice | literal %>);
  }

  @Post(<%= (step.path + "-selected") | literal %>)
  async <%= step.bulk %>(@FromSelection(<%= Model %>, { authorizeAs: <%= step.action | literal %> }) ticked: Selection<<%= Model %>>) {
    if (!ticked.isConfirmed) return ticked.confirmation(<%= step.label | literal %>);
<% if step.transition %>
    await ticked.each((<%= record %>) => runTransition(this.<%= records %>, <%= record %>, <%= step.name | literal %><%= ", ticked.changes" if step.asks else "" %>));
<% else %>
    await ticked.each((<%= record %>) => restoreRecord(this.<%= records %>, <%= record %>));
<% endif %>
    return redirectToAction(<%= controller.name %>, 'index').notice(<%= step.bulkNotice | literal %>);
  }
<% endfor %>
