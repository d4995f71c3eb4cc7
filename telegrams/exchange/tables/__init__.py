"""Tables of cells, as CSV files and Excel sheets hold them."""
