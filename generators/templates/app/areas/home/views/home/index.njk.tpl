{% set title = t("Home") %}
<h1>{{ appTitle }}</h1>
{{ partial("_directory") }}
