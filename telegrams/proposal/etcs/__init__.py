"""The ERTMS proposal: Eurobalise groups, system borders, danger points and release speeds."""
