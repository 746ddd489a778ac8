{% set title = t(<%= title | literal %>) %}
<h1>{{ title }}</h1>
