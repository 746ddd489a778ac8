{# @model Form<<%= model.name %>> #}
{{ errorSummary(model) }}
{% call columns() %}
<% for field in layout.form.fields %>
<% if field.kind == "rows" %>
  {% call rows(model, <%= field.name | literal %>) %}
<% for member in field.target.fields %>
<% if member.settable or member.derived == "computed" %>
    {{ cell(<%= member.name | literal %>) }}
<% endif %>
<% endfor %>
  {% endcall %}
<% else %>
  {{ field(model, <%= field.name | literal %>) }}
<% endif %>
<% if field == layout.form.lastRows and layout.form.totals.length %>
  {% call totals() %}
<% for total in layout.form.totals %>
    {{ field(model, <%= total.name | literal %>) }}
<% endfor %>
  {% endcall %}
<% endif %>
<% endfor %>
{% endcall %}
