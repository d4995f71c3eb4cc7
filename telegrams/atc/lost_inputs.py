"""The 4,096 ways in which a coder's 12 inputs can be dark, as the bits of one integer.

A set of such states is then one number, and the losses that lead from one row to another are found
without trying each. The lowest bit of a set is the state with the fewest dark inputs.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations
from typing import NamedTuple

from telegrams.atc.coders import FLASHING, INPUTS, OFF, ON, active_inputs


class InputSets(NamedTuple):
    """What one row's pattern gives."""

    pattern: str
    left: int
    """The states that remain when it has lost one input or more."""
    selecting: int
    """The states that select it, if its active inputs are steady or flashing as it wants."""
    steady: int
    flashing: int
    """One bit for each such input."""

    def leading_to(self, other: "InputSets") -> int:
        """The losses from this row that select the other."""
        if other.steady & ~self.steady or other.flashing & ~self.flashing:
            return 0
        return self.left & other.selecting

    def loss(self, bit: int) -> tuple[tuple[int, ...], str]:
        """The inputs that are lost in that state, and the 12 states that remain."""
        dark = _states()[bit]
        lost = tuple([number for number in active_inputs(self.pattern) if number in dark])
        return lost, "".join([OFF if n in dark else s for n, s in enumerate(self.pattern, 1)])


@lru_cache(maxsize=4096)
def sets_of(pattern: str) -> InputSets:
    left = selecting = (1 << 2**INPUTS) - 1
    for state, dark in zip(pattern, _dark(), strict=True):
        if state in (ON, FLASHING):
            selecting &= ~dark
        else:
            left &= dark
            selecting &= dark if state == OFF else -1
    steady, flashing = (
        sum(1 << n for n, state in enumerate(pattern) if state == wanted)
        for wanted in (ON, FLASHING)
    )
    # The lowest state is the row itself, with nothing lost.
    return InputSets(pattern, left & (left - 1), selecting, steady, flashing)


def first_loss(losses: int) -> int:
    return (losses & -losses).bit_length() - 1


def losses_in(losses: int) -> Iterator[int]:
    """Each bit of a set, from the lowest."""
    while losses:
        yield first_loss(losses)
        losses &= losses - 1


@cache
def _states() -> list[tuple[int, ...]]:
    """For each bit, the numbers of the inputs that are dark."""
    numbers = range(1, INPUTS + 1)
    return [dark for count in range(INPUTS + 1) for dark in combinations(numbers, count)]


@cache
def _dark() -> list[int]:
    """For each input, the states in which it is dark."""
    return [
        int("".join(["01"[number in dark] for dark in reversed(_states())]), 2)
        for number in range(1, INPUTS + 1)
    ]
