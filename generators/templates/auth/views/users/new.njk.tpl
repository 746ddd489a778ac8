{# @model Form<UserAccount> #}
{% set title = t("New user") %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ partial("_form", model) }}
  <div class="actions">
    <button class="button primary">{{ t("Create") }}</button>
    {{ link("Cancel", "index", class="button") }}
  </div>
{% endcall %}
