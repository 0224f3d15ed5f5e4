"""Every built-in component. Use them by name; `rankagg_plugins.model` alone is for import."""
