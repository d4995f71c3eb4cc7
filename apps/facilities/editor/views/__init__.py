"""The views that every list of the plan shares."""
