{# @model Form<<%= model.name %>> #}
{{ errorSummary(model) }}
<% for field in formFields %>
{{ field(model, <%= field.name | literal %>) }}
<% endfor %>
