"""Turns a railML 2 file into the railML 3 that says the same, which is then read as any other."""
