{% set title = "Home" %}
<h1>{{ appTitle }}</h1>
{{ partial("_directory") }}
