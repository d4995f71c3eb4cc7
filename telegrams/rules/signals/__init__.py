"""Rules for signal points and the shunting areas between them."""
