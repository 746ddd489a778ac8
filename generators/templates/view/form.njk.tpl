{% set title = t(<%= title | literal %>) %}
<h1>{{ title }}</h1>

<form method="post">
  {{ antiforgeryField() }}
  <div class="actions">
    <button class="button primary">{{ t("Submit") }}</button>
    {{ link("Cancel", "index", class="button") }}
  </div>
</form>
