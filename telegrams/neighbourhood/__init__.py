"""What one object of a plan depends on, so that it can be checked without the rest."""
