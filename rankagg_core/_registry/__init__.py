"""From a name to a component: hooks, options and loading."""
