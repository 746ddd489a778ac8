{# @model Form<<%= model.name %>> #}
{% set title = t(<%= ("New " + model.label | inSentence) | literal %>) %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ partial("_form", model) }}
  <div class="actions">
    <button class="button primary">{{ t("Create") }}</button>
    {{ link("Cancel", "index", class="button") }}
  </div>
{% endcall %}
