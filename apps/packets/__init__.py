"""The Subset-026 packets of a group."""
