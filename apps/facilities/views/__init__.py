"""The pages of facilities, their roles, tracks and trains."""
