"""Places on a track in true millimetres, and the km addresses that label them."""

from typing import NamedTuple

from telegrams.plan.km import Chainage, Km, millimetres
from telegrams.plan.track import Track

FAR = 10**13
"""Where an end lies that the plan does not give: beyond every address."""


class Location(NamedTuple):
    """`at` is true millimetres, rising with the km. Only differences on one track mean anything."""

    track: str
    at: int


class Ruler:
    """Converts between the addresses of one track and its true millimetres.

    A true length that differs from the kilometres is spread evenly between the ends. Ends that
    do not exist or are out of order count as not given; a rule reports them.
    """

    def __init__(self, track: Track, chainage: Chainage) -> None:
        self.chainage = chainage
        low, high = (chainage.find(end) if end else None for end in (track.start, track.end))
        if low is not None and high is not None and low >= high:
            low = high = None
        self.low = -FAR if low is None else low
        self.high = FAR if high is None else high
        self._by_km = self._true = self.high - self.low
        if track.length is not None and low is not None and high is not None:
            self._true = millimetres(track.length)
            self.high = low + self._true

    @property
    def stretched(self) -> bool:
        return self._true != self._by_km

    def find(self, address: Km) -> int | None:
        """None if the line has no such address. It may lie beyond the track's ends."""
        position = self.chainage.find(address)
        return None if position is None else self.from_line(position)

    def address(self, at: int) -> Km:
        return self.chainage.address(max(self.to_line(at), 0))

    def from_line(self, position: int) -> int:
        """From millimetres along the line's kilometres."""
        return self._scaled(position, self._true, self._by_km)

    def to_line(self, at: int) -> int:
        return self._scaled(at, self._by_km, self._true)

    def _scaled(self, value: int, times: int, by: int) -> int:
        if times == by:
            return value
        return self.low + (2 * (value - self.low) * times + by) // (2 * by)
