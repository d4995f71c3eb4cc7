"""ATC-2: code words and their meanings, code tables, and how a coder behaves."""
