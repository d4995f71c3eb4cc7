"""The pages and edits of the layout: how tracks connect, and what is built into them."""
