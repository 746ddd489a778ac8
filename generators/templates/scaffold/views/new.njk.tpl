{# @model Form<<%= model.name %>> #}
{% set title = <%= ("New " + model.label | inSentence) | literal %> %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ partial("_form", model) }}
  <div class="actions">
    <button class="button primary">Create</button>
    {{ link("Cancel", "index", class="button") }}
  </div>
{% endcall %}
