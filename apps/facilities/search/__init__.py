"""The search over a whole facility."""
