"""The proof: every path, at every combination of aspects, for every train."""
