"""Simulations of the draft and of a revision: their jobs, results, documents and scope."""
