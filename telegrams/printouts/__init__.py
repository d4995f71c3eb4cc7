"""Documents for people to read and sign: their model, their contents and their PDF."""
