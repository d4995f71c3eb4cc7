"""Protection beyond signal points, and the balise lists of the areas between them."""
