{# @model Form<<%= model.name %>> #}
{{ errorSummary(model) }}
<% for field in formFields %>
<% if field.kind == "rows" %>
{% call rows(model, <%= field.name | literal %>) %}
<% for member in field.target.fields %>
<% if member.settable %>
  {{ cell(<%= member.name | literal %>) }}
<% endif %>
<% endfor %>
{% endcall %}
<% else %>
{{ field(model, <%= field.name | literal %>) }}
<% endif %>
<% endfor %>
