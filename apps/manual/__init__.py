"""The manual: the pages in docs/ as a site, and the help links that lead into it."""
