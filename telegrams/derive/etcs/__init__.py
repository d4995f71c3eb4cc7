"""From a Eurobalise group's roles and packets to its telegrams."""
