{# @model Form<NewPassword> #}
{% set title = t("Choose a new password") %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ errorSummary(model) }}
  {{ field(model, "password") }}
  {{ field(model, "confirmation") }}
  <div class="actions">
    <button class="button primary">{{ t("Save") }}</button>
  </div>
{% endcall %}
