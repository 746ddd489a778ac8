{# @model Form<PasswordChange> #}
{% set title = t("Change password") %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ errorSummary(model) }}
  <p>{{ t("This signs you out everywhere else.") }}</p>
  {{ field(model, "currentPassword", autocomplete="current-password") }}
  {{ field(model, "password") }}
  {{ field(model, "confirmation") }}
  <div class="actions">
    <button class="button primary">{{ t("Change password") }}</button>
  </div>
{% endcall %}
