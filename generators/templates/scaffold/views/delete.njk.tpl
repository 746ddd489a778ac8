{# @model EditForm<<%= model.name %>> #}
{% set title = <%= ("Delete " + model.label | inSentence) | literal %> %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ errorSummary(model) }}
  <p>Delete <strong>{{ nameOf(model.original) }}</strong>? This cannot be undone.</p>
  <div class="actions">
    <button class="button danger">Delete</button>
    {{ link("Cancel", "details", model.original, class="button") }}
  </div>
{% endcall %}
