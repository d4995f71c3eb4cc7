"""The pages of coders and rooms."""
