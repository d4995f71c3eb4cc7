"""What an ETCS train does with the telegrams it reads."""
