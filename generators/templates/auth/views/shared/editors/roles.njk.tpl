{% set held = field.text.toLowerCase().split(", ") %}
<input type="hidden" name="{{ field.name }}" value="">
<div class="choices">
  {% for role in roles %}
    <label>
      <input{{ attributes(type="checkbox", name=field.name, value=role.name, checked=(role.name | lower) in held) }}>
      {{ role.name }}
    </label>
  {% endfor %}
</div>
