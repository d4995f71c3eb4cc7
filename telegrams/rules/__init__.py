"""The rules: one small function each, in modules by subject."""
