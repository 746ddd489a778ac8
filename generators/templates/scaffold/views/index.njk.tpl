{# @model Page<<%= model.name %>> #}
{% set title = t(<%= model.pluralLabel | literal %>) %}
<header class="page-header">
  <h1>{{ title }}</h1>
  <div class="actions">
    {{ exportMenu("export") }}
    {{ link("Import", "import", class="button") }}
    {{ link(<%= ("New " + model.label | inSentence) | literal %>, "new", class="button primary"<%= ", dialog=true" if options.dialogs else "" %>) }}
  </div>
</header>

<% if model.archivable %>
{{ archiveSwitch(model) }}
<% endif %>
{% call grid(model, views=true, editable=true<%= ", dialogs=true" if options.dialogs else "" %>) %}
<% for field in listFields %>
  {{ column(<%= field.name | literal %><%= ", total=true" if field.name in totalled else "" %>) }}
<% endfor %>
<% for field in spareFields %>
  {{ column(<%= field.name | literal %><%= ", total=true" if field.name in totalled else "" %>, hidden=true) }}
<% endfor %>
<% include "scaffold/views/_step-bulk.njk" %>
  {{ bulkAction(<%= removal.label | literal %>, "destroySelected", class="danger") }}
<% if workbooks.inController %>
  {{ bulkAction("Export", "exportSelected") }}
<% endif %>
{% endcall %}
<% if options.live %>
{{ live(model) }}
<% endif %>
