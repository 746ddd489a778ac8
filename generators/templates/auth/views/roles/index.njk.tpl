{% set title = t("Roles") %}
<h1>{{ title }}</h1>
<p>{{ t("A role opens the pages that ask for it. To give or take one, edit the user.") }}</p>

<div class="grid-frame table-scroll">
  <table class="table">
    <thead>
      <tr><th>{{ t("Role") }}</th><th>{{ t("Active users") }}</th><th>{{ t("Opens") }}</th></tr>
    </thead>
    <tbody>
      {% for role in model %}
        <tr>
          <td>{{ link(role.name, "users.index", { q: role.name }) }}</td>
          <td>{{ role.holders }}</td>
          <td>{{ role.opens | join(", ") }}</td>
        </tr>
      {% endfor %}
    </tbody>
  </table>
</div>
{% if access.length %}
  {{ partial("_access", access) }}
{% endif %}
