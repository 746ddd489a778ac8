{# @model <%= model.name %> #}
<h1>{{ title }}</h1>
<p>{{ t(<%= ("{name} is attached." if attachesPdf else "This is about {name}.") | literal %>, name=nameOf(model)) }}</p>
