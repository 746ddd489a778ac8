{# @model Page<<%= model.name %>> #}
{% set title = <%= label | literal %> %}
<h1>{{ title }}</h1>

{% call grid(model) %}
<% for property in list.properties %>
  {{ column(<%= property.name | literal %>) }}
<% endfor %>
{% endcall %}
