{# @model EditForm<<%= model.name %>> #}
{% set title = t("Edit {name}", name=nameOf(model.original)) %}
<h1>{{ title }}</h1>

{% call form(model) %}
  {{ partial("_form", model) }}
  <div class="actions">
    <button class="button primary">{{ t("Save") }}</button>
    {{ link("Cancel", "details", model.original, class="button") }}
  </div>
{% endcall %}
<% if options.live %>
{{ live(model) }}
<% endif %>
