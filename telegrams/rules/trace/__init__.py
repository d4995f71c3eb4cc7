"""For each regulation, how every one of its requirements is dealt with."""
