"""Makes a generated plan repeat itself less, so that no cache flatters a measurement."""

import copy
import random

from benchmarks.plans import Data
from telegrams.atc.tables import DISTANCES

_CODES = ["9,{},{}".format(*entry.code) for entry in DISTANCES.entries]
_STEPS = 4
"""By so many codes a distance can be shortened, and its link still be met."""


def varied(data: Data, seed: int = 1) -> Data:
    """Each coded distance becomes a shorter one, and each ATC table gets inputs of its own."""
    data, chance = copy.deepcopy(data), random.Random(seed)
    for group in data.get("atc_groups", ()):
        _shorten(group, chance)
        _rewire(group, chance)
    return data


def _shorten(group: Data, chance: random.Random) -> None:
    """The group's distances keep their order, on which its fail-safe proof rests."""
    places = [(balise, "telegram") for balise in group["balises"]]
    places += [(row["telegrams"], "B") for row in group.get("rows", ())]
    places = [(holder, key) for holder, key in places if holder.get(key) in _CODES]
    if old := sorted({holder[key] for holder, key in places}, key=_CODES.index):
        longest = _CODES.index(old[0])
        shorter = sorted(chance.sample(range(longest - _STEPS, longest + 1), len(old)))
        for holder, key in places:
            holder[key] = _CODES[shorter[old.index(holder[key])]]


def _rewire(group: Data, chance: random.Random) -> None:
    """Only the first three inputs can flash, so they change places among themselves."""
    order = chance.sample(range(3), 3) + chance.sample(range(3, 12), 9)
    for row in group.get("rows", ()):
        if "inputs" in row:
            row["inputs"] = "".join(row["inputs"][n] for n in order)
