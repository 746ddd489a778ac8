{# @model <%= details %> #}
<h1>{{ title }}</h1>
<p>{{ t("Hello {name},", name=model.name) }}</p>
<p>{{ link("Open the site", "~/", class="button") }}</p>
