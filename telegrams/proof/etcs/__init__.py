"""The ETCS on-board model that the proof and the simulation both step, and the ERTMS proof."""
