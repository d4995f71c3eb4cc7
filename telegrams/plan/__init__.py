"""The Plan, its km addresses and its file."""
