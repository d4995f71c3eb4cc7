"""The track network: how tracks connect, and how far it is from here to there."""
