"""Reads a linear positioning system as a line with irregular kilometres."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from telegrams.exchange.railml.document import Node, RailmlReport
from telegrams.messages import msg
from telegrams.plan.km import KILOMETRE, Chainage, Km, metres

_UNITS = dict.fromkeys(("m", "metres", "meters", "metre", "meter"), 1000) | dict.fromkeys(
    ("km", "kilometres", "kilometers"), KILOMETRE
)
_LAST_POST = 10_000 * KILOMETRE


@dataclass(eq=False)
class System:
    """A measure is the km address as one number: 12+345 is 12,345,000 mm, whatever lies before."""

    node: Node
    name: str
    unit: int = 1000
    lengths: dict[int, int] = field(default_factory=dict)
    """In millimetres, for each kilometre whose length the file gives."""
    jumps: list[tuple[int, int]] = field(default_factory=list)
    """The measures before and after each jump that is not at the end of a kilometre."""

    @cached_property
    def chainage(self) -> Chainage:
        """Ask only when all `lengths` are in."""
        return Chainage(self.irregular)

    @property
    def irregular(self) -> dict[int, Decimal]:
        return {km: metres(mm) for km, mm in self.lengths.items() if mm != KILOMETRE}

    def measure(self, node: Node, key: str = "measure") -> int:
        number = node.number(key)
        if number is None or abs(number * self.unit) > _LAST_POST:
            raise node.bad(key, msg("a place between km 0 and km 10000"))
        return round(number * self.unit)

    def position(self, measure: int) -> int:
        """The end of a short kilometre, such as 22+980, is the next post."""
        if measure < 0:
            return measure
        km, mm = divmod(measure, KILOMETRE)
        return self.chainage.position(Km(km + 1, 0) if mm == self.lengths.get(km) else Km(km, mm))


def read_system(node: Node, name: str, report: RailmlReport) -> System:
    system = System(node, name, node.choice("units", _UNITS) or 1000)
    if system.unit == KILOMETRE:
        report.note(
            msg("The file says that its measures are kilometres, not metres, and is read so."), name
        )
    if node.get("linearReferencingMethod") not in ("", "absolute"):
        raise node.bad("linearReferencingMethod", msg("one of {choices}", choices=("absolute",)))
    anchors = [each for each in node.all("anchor") if each.get("measureToNext")]
    if all(each.number("measureToNext") for each in anchors):
        anchors.sort(key=system.measure)
    posts = [(each, system.measure(each)) for each in anchors]
    end = node.number("endMeasure")
    if posts and end is not None and end * system.unit == posts[-1][1] + KILOMETRE:
        posts.append((node, posts[-1][1] + KILOMETRE))
    for (anchor, here), (_, following) in pairwise(posts):
        reached = here + system.measure(anchor, "measureToNext")
        km, past = divmod(following - KILOMETRE, KILOMETRE)
        if not past and km >= 0 and reached > km * KILOMETRE:
            system.lengths[km] = reached - km * KILOMETRE
        elif reached != following:
            system.jumps.append((reached, following))
    return system
