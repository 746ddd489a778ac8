{# @model EditForm<<%= model.name %>> #}
{% set title = t(<%= ("Delete " + model.label | inSentence) | literal %>) %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ errorSummary(model) }}
  <p>{{ t("Delete {name}? This cannot be undone.", name=nameOf(model.original)) }}</p>
  <div class="actions">
    <button class="button danger">{{ t("Delete") }}</button>
    {{ link("Cancel", "details", model.original, class="button") }}
  </div>
{% endcall %}
