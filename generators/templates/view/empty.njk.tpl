{% set title = <%= title | literal %> %}
<h1>{{ title }}</h1>
