"""Coders, their channels and inputs, their rooms and cables."""
