<% for step in steps %>
    {{ link(<%= step.label | literal %>, <%= step.page | literal %>, model, class="button", dialog=true) }}
<% endfor %>
