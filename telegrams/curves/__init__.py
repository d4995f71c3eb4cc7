"""The braking curves of ETCS (Subset-026, 3.13)."""
