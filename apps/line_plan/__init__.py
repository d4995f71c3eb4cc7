"""The line plan in the browser: of a draft, and of the changes between two plans."""
