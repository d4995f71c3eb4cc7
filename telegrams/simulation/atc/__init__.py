"""What an ATC train does with the words it reads."""
