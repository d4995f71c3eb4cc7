"""Users, and their roles in each facility."""
