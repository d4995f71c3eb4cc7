"""The pages of the draft's line plan."""
