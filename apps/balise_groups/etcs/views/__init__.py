"""The pages of Eurobalise groups, and of what their packets are derived from."""
