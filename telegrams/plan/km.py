"""Track addresses, and their place on a line whose kilometres are not all 1000 m."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate

from telegrams.messages import Refusal, msg

KILOMETRE = 1_000_000

_ADDRESS = re.compile(
    r"\s*(?:km\.?\s*)?([0-9]{1,4})\s*\+\s*([0-9]{1,5})(?:[.,]([0-9]{1,3})0*)?\s*(?:m\s*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True, order=True)
class Km:
    """A kilometre post and the millimetres past it."""

    km: int
    mm: int

    @classmethod
    def parse(cls, text: str) -> "Km":
        match = _ADDRESS.fullmatch(text)
        if not match:
            raise Refusal(
                msg(
                    "“{text}” is not a km address such as 12+345 or 12+345.5 (three decimals at "
                    "most).",
                    text=text[:40],
                )
            )
        return cls(int(match[1]), int(match[2]) * 1000 + int((match[3] or "").ljust(3, "0")))

    def __str__(self) -> str:
        whole, rest = divmod(self.mm, 1000)
        return f"{self.km}+{whole:03}" + (f".{rest:03}".rstrip("0") if rest else "")


class Chainage:
    """Converts between addresses and positions: true millimetres from km 0+000 of one line."""

    def __init__(self, irregular: Mapping[int, Decimal]) -> None:
        self._lengths = {km: millimetres(length) for km, length in sorted(irregular.items())}
        self._kms = list(self._lengths)
        excess = (length - KILOMETRE for length in self._lengths.values())
        self._excess = list(accumulate(excess, initial=0))
        self._posts: dict[int, int] = {}

    def length(self, km: int) -> int:
        return self._lengths.get(km, KILOMETRE)

    def exists(self, address: Km) -> bool:
        return self.find(address) is not None

    def find(self, address: Km) -> int | None:
        """The position, if the address exists."""
        km, mm = address.km, address.mm
        if km not in self._posts:
            self._posts[km] = self._post(km)
        return self._posts[km] + mm if mm < self._lengths.get(km, KILOMETRE) else None

    def position(self, address: Km) -> int:
        position = self.find(address)
        if position is None:
            raise Refusal(
                msg(
                    "{address} does not exist: kilometre {km} is {length} m long.",
                    address=str(address),
                    km=address.km,
                    length=metres(self.length(address.km)),
                )
            )
        return position

    def address(self, position: int) -> Km:
        if position < 0:
            raise Refusal(msg("The place lies before km 0+000."))
        kms = range(position // KILOMETRE + len(self._kms) + 2)
        km = bisect_right(kms, position, key=self._post) - 1
        return Km(km, position - self._post(km))

    def _post(self, km: int) -> int:
        return km * KILOMETRE + self._excess[bisect_left(self._kms, km)]


def millimetres(length: Decimal | int) -> int:
    """Exact for the plan's lengths, which have three decimals at most."""
    return int(length * 1000)


def metres(length: int) -> Decimal:
    return Decimal(length) / 1000
