"""E-mail to the people for whom something waits."""
