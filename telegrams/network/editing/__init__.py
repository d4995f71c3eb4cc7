"""Edits of the layout that touch several objects. Each takes a Plan and returns another."""
