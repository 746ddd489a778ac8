{# @model Summary<<%= model.name %>> #}
{% set title = t(<%= title | literal %>) %}
<header class="page-header">
  <h1>{{ title }}</h1>
  <div class="actions">
    {{ exportMenu("export") }}
  </div>
</header>

{% call summaryFilters(model) %}
<% for name in filters %>
  {{ filter(<%= name | literal %>) }}
<% endfor %>
{% endcall %}
<% if chart %>
<div class="card">
  {{ chart(model, kind=<%= chart | literal %>, figure=<%= figures[0].name | literal %>, table=false) }}
</div>
<% endif %>
{{ summaryTable(model<%= (", columns=" + columns | literal) if columns else "" %>) }}
