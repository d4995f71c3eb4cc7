"""The REST routes of simulations and counter-examples."""
