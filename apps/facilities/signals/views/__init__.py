"""The pages of signal points and shunting areas."""
