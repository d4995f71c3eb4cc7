"""Plain lists of groups, balises and code rows."""
