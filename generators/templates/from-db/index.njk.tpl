{# @model Page<<%= model.name %>> #}
{% set title = <%= label | literal %> %}
<header class="page-header">
  <h1>{{ title }}</h1>
  <div class="actions">
    {{ exportMenu("export") }}
  </div>
</header>

{% call grid(model) %}
<% for property in list.properties %>
  {{ column(<%= property.name | literal %>) }}
<% endfor %>
{% endcall %}
