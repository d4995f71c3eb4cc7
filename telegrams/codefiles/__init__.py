"""The .il, .leu and .bal files: what they hold, and how they are written and read."""
