{# @model EditForm<UserAccount> #}
{% set title = t("Delete user") %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ errorSummary(model) }}
  <p>{{ t("Delete {name}? This cannot be undone.", name=model.original.email) }}</p>
  <div class="actions">
    <button class="button danger">{{ t("Delete") }}</button>
    {{ link("Cancel", "details", model.original, class="button") }}
  </div>
{% endcall %}
