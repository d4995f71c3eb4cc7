"""The ETCS language of Subset-026, as Eurobalises speak it."""
