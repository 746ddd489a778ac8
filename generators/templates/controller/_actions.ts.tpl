<% for button in actions %>
<% set FormClass = use(button.form) if button.form else "" %>
<% set shown = "{ name: " + button.view | literal + (", data: { record: " + record + " } }" if button.form else " }") %>
<% set subject = record if button.form else "form.original" %>

  @Get(<%= button.route | literal %>)
  <%= button.page %>(@FromRecord(<%= Model %>) <%= record %>: <%= Model %>) {
    return view(new <%= "Form(" + FormClass if button.form else "EditForm(" + record %>), <%= shown %>);
  }

  @Performs('update', <%= Model %>)
  @Post(<%= button.route | literal %>)
<% if button.form %>
  <%= button.action %>(@FromRecord(<%= Model %>) <%= record %>: <%= Model %>, @FromForm(<%= FormClass %>, <%= button.fields | literal %>) form: Form<<%= FormClass %>>) {
<% else %>
  <%= button.action %>(@FromEditForm(<%= Model %>) form: EditForm<<%= Model %>>) {
<% endif %>
    if (!form.isValid) return view(form, <%= shown %>);
    // TODO: do the work here, with <%= subject %><%= " and form.value" if button.form else "" %>. Then say what was done: .notice('...')
    return redirectToAction(<%= controller.name %>, 'details', { id: <%= "keyOf(" + subject + ")" if needsKeyOf else subject + "." + model.key.name %> });
  }
<% endfor %>
