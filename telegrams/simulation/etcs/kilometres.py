"""The kilometre that packet 79 makes the train display."""

from functools import partial

from telegrams.derive.etcs.kilometres import TOLERANCE
from telegrams.etcs.contents import Identity, named_groups, step
from telegrams.etcs.telegram import Packet
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.plan.km import KILOMETRE, Km
from telegrams.simulation.case import RADIO_LEVELS
from telegrams.simulation.etcs.reception import identity
from telegrams.simulation.journey import Journey
from telegrams.simulation.trackside import Station


class Kilometres:
    def __init__(self, journey: Journey) -> None:
        self.journey = journey
        self._source: Station | None = None
        self._waiting: dict[Identity, list[tuple[float, dict[str, int]]]] = {}
        self._reference: tuple[float, int, int] | None = None
        """The distance, the millimetres shown there, and the sign of the count."""
        self._warned = False

    def store(self, station: Station, packet: Packet) -> None:
        self._source, self._waiting = station, {}
        for named, values in named_groups(packet, identity(station).nid_c):
            offset = values["D_POSOFF"] * step(packet) / 1000
            self._waiting.setdefault(named, []).append((offset, values))

    def pass_group(self, station: Station) -> None:
        references = self._waiting.pop(identity(station), [])
        for offset, values in references:
            counts = 1 if bool(values["Q_MPOSITION"]) == station.facing else -1
            update = partial(self._update, self._source, values["M_POSITION"] * 1000, counts)
            self.journey.at(station.distance + offset, update)
        if all(offset for offset, _ in references):
            self._judge()

    def _update(self, source: Station | None, shown: int, counts: int) -> None:
        if source is self._source:
            self._reference, self._warned = (self.journey.here, shown, counts), False
            message = msg("The display shows km {km}.", km=_text(shown))
            self.journey.log("kilometre", message, source)
            self._judge()

    def _judge(self) -> None:
        """A metre ahead, since at a konnektion the post itself has two addresses."""
        journey = self.journey
        if self._reference is None or self._warned or journey.level not in RADIO_LEVELS:
            return
        at, start, counts = self._reference
        shown = start + counts * round((journey.here + 1 - at) * 1000)
        real = journey.course.address(journey.here + 1)
        if abs(shown - real.km * KILOMETRE - real.mm) > TOLERANCE:
            self._warned = True
            message = msg(
                "At km {real} the display shows km {km}.", real=str(real), km=_text(shown)
            )
            journey.report("BV/kilometre", Severity.WARNING, self._source, message)


def _text(millimetres: int) -> str:
    return str(Km(*divmod(max(millimetres, 0), KILOMETRE)))
