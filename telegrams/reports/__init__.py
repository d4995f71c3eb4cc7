"""What a check found, arranged for people: the proof in figures, and repeats gathered."""
