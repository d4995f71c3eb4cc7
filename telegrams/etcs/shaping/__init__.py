"""Eurobalise telegram coding, Subset-036 clause 4.3: user data to air-gap bits and back.

Inside the package a batch is a numpy array with one column for each telegram.
"""

from telegrams.etcs.shaping.deshaper import BadTelegram, Deshaped, deshape, deshape_all
from telegrams.etcs.shaping.recognition import user_data_of, user_data_of_all
from telegrams.etcs.shaping.shaper import shape, shape_all, solutions
from telegrams.etcs.shaping.text import parse_value

__all__ = [
    "BadTelegram",
    "Deshaped",
    "deshape",
    "deshape_all",
    "parse_value",
    "shape",
    "shape_all",
    "solutions",
    "user_data_of",
    "user_data_of_all",
]
