"""The ATC train, which both the proof and the simulation step, and what it finds."""
