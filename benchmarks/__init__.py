"""Measurements of speed, and the plans that they run on."""
