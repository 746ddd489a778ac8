<% for step in steps %>
  {{ bulkAction(<%= step.label | literal %>, <%= step.bulk | literal %>) }}
<% endfor %>
