"""The pages that every list of the plan gets: list, show, edit, copy and remove."""
