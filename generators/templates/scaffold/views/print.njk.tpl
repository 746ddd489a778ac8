<% macro block(call, fields) %>
<% if fields.length %>

{% call <%= call %> %}
<% for field in fields %>
  {{ detail(model, <%= field.name | literal %>) }}
<% endfor %>
{% endcall %}
<% endif %>
<% endmacro %>
{# @model <%= model.name %> #}
<% if printed.number %>
{% set number = display(model, <%= printed.number.name | literal %>) %}
{% set title = t(<%= (model.label + " {number}") | literal %>, number=number) if number else nameOf(model) %}
<% else %>
{% set title = nameOf(model) %}
<% endif %>
<h1>{{ title }}</h1>
<% if printed.addressee %>
<% set to = printed.addressee.field.name %>

{% call columns(2) %}
  <address>
    {% if model.<%= to %> %}
      <div class="small muted">{{ label(model, <%= to | literal %>) }}</div>
      <div class="bold">{{ display(model, <%= to | literal %>) }}</div>
      {{ display(model.<%= to %>, <%= printed.addressee.address.name | literal %>) }}
    {% endif %}
  </address>
  <div>
<% if printed.facts.length %>
    {% call columns(2) %}
<% for field in printed.facts %>
      {{ detail(model, <%= field.name | literal %>) }}
<% endfor %>
    {% endcall %}
<% endif %>
  </div>
{% endcall %}
<% else %>
<%= block("columns(3)", printed.facts) %><% endif %>
<% for table in printed.tables %>
<% set list = table.list.name %>

{% if model.<%= list %>.length %}
<% if printed.tables.length > 1 %>
  <h2>{{ label(model, <%= list | literal %>) }}</h2>
<% endif %>
  <table>
    <thead>
      <tr>
<% for field in table.columns %>
        <%= ('<th class="right">' if field.isNumeric else "<th>") + "{{ t(" + field.label | literal + ") }}</th>" %>
<% endfor %>
      </tr>
    </thead>
    <tbody>
      {% for row in model.<%= list %> %}
        <tr>
<% for field in table.columns %>
          <%= ('<td class="right">' if field.isNumeric else "<td>") + "{{ display(row, " + field.name | literal + ") }}</td>" %>
<% endfor %>
        </tr>
      {% endfor %}
    </tbody>
  </table>
{% endif %}
<% endfor %>
<%= block("totals()", printed.totals) + block("columns(1)", printed.texts) %>