{# @model Form<ResetRequest> #}
{% set title = t("Forgot your password?") %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ errorSummary(model) }}
  <p>{{ t("We will email you a link to choose a new one.") }}</p>
  {{ field(model, "email", autocomplete="username") }}
  <div class="actions">
    <button class="button primary">{{ t("Send the link") }}</button>
    {{ link("Cancel", "account.login", class="button") }}
  </div>
{% endcall %}
