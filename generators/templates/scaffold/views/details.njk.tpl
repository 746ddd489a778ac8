{# @model <%= model.name %> #}
{% set title = nameOf(model) %}
<header class="page-header">
  <h1>{{ title }}</h1>
  <div class="actions">
    {{ link(<%= ("All " + model.pluralLabel | inSentence) | literal %>, "index", class="button") }}
    {{ link("Edit", "edit", model, class="button primary"<%= ", dialog=true" if options.dialogs else "" %>) }}
    {{ link("Delete", "delete", model, class="button danger") }}
  </div>
</header>

<dl class="details">
<% for field in detailFields %>
  {{ detail(model, <%= field.name | literal %>) }}
<% endfor %>
</dl>
<% for field in collections %>
{{ related(model, <%= field.name | literal %>) }}
<% endfor %>
<% if model.keepsHistory %>
{{ history(model) }}
<% endif %>
