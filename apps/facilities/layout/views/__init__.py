"""The pages of the track layout."""
