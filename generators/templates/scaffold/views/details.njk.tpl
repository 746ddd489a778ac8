{# @model <%= model.name %> #}
{% set title = nameOf(model) %}
<header class="page-header">
  <h1>{{ title }}</h1>
<% if layout.details.status %>
  {{ display(model, <%= layout.details.status.name | literal %>) }}
<% endif %>
  <div class="actions">
<% include "scaffold/views/_step-links.njk" %>
<% if printAction %>
    {{ link("Print", <%= printAction | literal %>, model, class="button") }}
<% endif %>
    {{ link("Edit", "edit", model, class="button primary"<%= ", dialog=true" if options.dialogs else "" %>) }}
    {{ link("Duplicate", "new", duplicate=model, class="button") }}
    {{ link(<%= removal.label | literal %>, "delete", model, class="button danger") }}
  </div>
</header>
<% if model.archivable or (model.workflow and model.workflow.editable) %>
{{ lockNotice(model) }}
<% endif %>

<% macro block(call, fields) %>
<% if fields.length %>
{% call <%= call %> %}
<% for field in fields %>
  {{ detail(model, <%= field.name | literal %>) }}
<% endfor %>
{% endcall %}
<% endif %>
<% endmacro %>
<%= block("columns(3)", layout.details.main) %><% for field in layout.details.rows %>
{{ related(model, <%= field.name | literal %>) }}
<% endfor %>
<%= block("totals()", layout.details.totals) + block("columns(1)", layout.details.texts) %><% if layout.details.hasTabs %>
{% call tabs() %}
<% for field in layout.details.related %>
  {% call tab(<%= field.label | literal %>) %}{{ related(model, <%= field.name | literal %>) }}{% endcall %}
<% endfor %>
{% endcall %}
<% else %>
<% for field in layout.details.related %>
{{ related(model, <%= field.name | literal %>) }}
<% endfor %>
<% endif %>
<% if layout.details.foldsHistory %>
{% call panel("History", collapsed=true) %}
<% if layout.details.audit.length %>
  {% call columns(3) %}
<% for field in layout.details.audit %>
    {{ detail(model, <%= field.name | literal %>) }}
<% endfor %>
  {% endcall %}
<% endif %>
<% if model.keepsHistory %>
  {{ history(model) }}
<% endif %>
{% endcall %}
<% elif model.keepsHistory %>
{{ history(model) }}
<% endif %>
<% if options.live %>
{{ live(model) }}
<% endif %>
