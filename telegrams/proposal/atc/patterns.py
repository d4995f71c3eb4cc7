"""Input patterns in which no row's active inputs are among another's (K161096).

So whatever a row loses, no row matches what is left, and the coder sends its error telegram.
"""

from collections.abc import Hashable, Sequence
from itertools import combinations
from math import comb

from telegrams.atc.coders import FLASH_INPUTS, FLASHING, INPUTS, OFF, ON, UNUSED

EXPECT_STOP, EXPECT_REDUCED, EXPECT_PROCEED, ONE_GREEN, TWO_GREENS = 1, 2, 3, 4, 5
CONTROL = 4
"""The input of a group that has no lamps."""
_SELECTORS = range(6, INPUTS + 1)


def patterns(rows: Sequence[tuple[frozenset[int], Hashable]]) -> list[str | None]:
    """For rows given by their lamps, and by a case that tells apart those with the same lamps.

    A row without lamps is the most restrictive, and has no active input. All are None if there
    are more rows than the inputs can select.
    """
    active = [lamps for lamps, _ in rows]
    lit = [each for each in active if each]
    flashing = FLASH_INPUTS
    if any(a <= b or b <= a for a, b in combinations(lit, 2)):
        cases = list(dict.fromkeys(case for lamps, case in rows if lamps))
        if codes := _codes(_SELECTORS, len(cases)):
            active = [lamps and lamps | codes[cases.index(case)] for lamps, case in rows]
        elif codes := _codes(range(1, INPUTS + 1), len(rows)):
            active, flashing = [lamps and codes[n] for n, lamps in enumerate(active)], 0
        else:
            return [None] * len(rows)
    used = set().union(*active) or {CONTROL}

    def state(number: int, own: frozenset[int]) -> str:
        if number not in own:
            return OFF if number in used else UNUSED
        return FLASHING if number <= flashing else ON

    return ["".join(state(number, own) for number in range(1, INPUTS + 1)) for own in active]


def _codes(inputs: range, count: int) -> list[frozenset[int]]:
    """Each with the same number of active inputs, and that as small as it can be."""
    weight = next((n for n in range(1, len(inputs)) if comb(len(inputs), n) >= count), None)
    return [frozenset(each) for each in combinations(inputs, weight)] if weight else []
