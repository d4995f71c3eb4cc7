"""The pages of hand-entered packets, and the telegram inspector."""
