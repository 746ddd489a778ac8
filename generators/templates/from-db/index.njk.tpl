{# @model Page<<%= model.name %>> #}
{% set title = <%= label | literal %> %}
<header class="page-header">
  <h1>{{ title }}</h1>
<% if exports %>
  <div class="actions">
    {{ exportMenu("export") }}
  </div>
<% endif %>
</header>

{% call grid(model) %}
<% for property in list.properties %>
  {{ column(<%= property.name | literal %>) }}
<% endfor %>
{% endcall %}
