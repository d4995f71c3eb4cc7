"""The REST routes for devices, and for people in the field."""
