"""Rules for insulated joints, track circuits, blocking stretches and their designations."""
