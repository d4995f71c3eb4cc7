"""Balise groups, ATC and ETCS."""
