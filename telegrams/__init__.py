"""From a plan to verified code files, as pure functions: no Django, no database, no network."""
