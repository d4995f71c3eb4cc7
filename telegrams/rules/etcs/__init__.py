"""Rules for Eurobalise groups (TDOK 2013:0630 and the ETCS specifications)."""
