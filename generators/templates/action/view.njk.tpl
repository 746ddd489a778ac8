<% if button.form %>
{# @model Form<<%= button.form.name %>> #}
{# @var record <%= model.name %> #}
<% else %>
{# @model EditForm<<%= model.name %>> #}
<% endif %>
<% set record = "record" if button.form else "model.original" %>
{% set title = t(<%= (button.label + ": {name}") | literal %>, name=nameOf(<%= record %>)) %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ errorSummary(model) }}
<% for name in button.fields %>
  {{ field(model, <%= name | literal %>) }}
<% else %>
  <p>{{ t("Do you want to go ahead?") }}</p>
<% endfor %>
  <div class="actions">
    <button class="button primary">{{ t(<%= button.label | literal %>) }}</button>
    {{ link("Cancel", "details", <%= record %>, class="button") }}
  </div>
{% endcall %}
