"""Plans to and from the files that engineers already have."""
