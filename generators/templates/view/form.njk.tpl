{% set title = <%= title | literal %> %}
<h1>{{ title }}</h1>

<form method="post">
  {{ antiforgeryField() }}
  <div class="actions">
    <button class="button primary">Submit</button>
    {{ link("Cancel", "index", class="button") }}
  </div>
</form>
