<% for step in steps.concat(actions) %>
    {{ link(<%= step.label | literal %>, <%= step.page | literal %>, model, class="button", dialog=true) }}
<% endfor %>
