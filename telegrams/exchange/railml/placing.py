"""Gives an object of the file its place, name, track, km and direction."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import FUNCTIONAL, Node, RailmlReport, tidy
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.railml.merging import RENAMED, Found
from telegrams.exchange.railml.topology import TrackSpot
from telegrams.messages import msg
from telegrams.plan.values import UNKNOWN, Direction

NOWHERE = "0+99999"
"""An address that does not exist, so that the checks stop at it."""

_SIGNATURE = re.compile(r"\(([^()]{1,20})\)$")
_LONGEST_PLACE = 20
_READABLE_ID = 20


def direction_of(facing: int) -> Direction:
    return "rising" if facing > 0 else "falling"


def locate(found: Found, spot: TrackSpot) -> Found:
    """An object that the file cannot place keeps the place it has."""
    if spot.km is None:
        found.assume(
            msg(
                "The file does not say at which km these lie. They stand at {km}, which does not "
                "exist, until you place them.",
                km=NOWHERE,
            ),
            track=spot.track.name,
            km=NOWHERE,
        )
    elif spot.estimated:
        found.assume(
            msg(
                "The file gives neither a km nor the length of the track here, so the place is "
                "estimated between the nearest known ones. Check it."
            ),
            track=spot.track.name,
            km=str(spot.km),
        )
    else:
        found.stated |= {"track": spot.track.name, "km": str(spot.km)}
    return found


def place(found: Found, spot: TrackSpot) -> Found:
    """As `locate`, for an object that has a direction."""
    locate(found, spot)
    if spot.facing:
        found.stated["direction"] = direction_of(spot.facing)
    else:
        doubt = msg("The file gives no direction. They face rising km until you change that.")
        found.assume(doubt, direction="rising")
    return found


class Stations:
    """Which station an object belongs to: the one that owns it, or else the one that it lies in."""

    def __init__(self, root: Node) -> None:
        self._places: dict[str, str] = {}
        elements = root.all("infrastructure/topology/netElements/netElement")
        parts = {
            node.id: [bare(e.get("ref")) for c in node.children for e in c.all("elementPart")]
            for node in elements
        }
        for point in root.all(f"{FUNCTIONAL}/operationalPoints/operationalPoint"):
            if signature := _signature(point):
                area = point.all("areaLocation/associatedNetElement")
                ids = [bare(each.get("netElementRef")) for each in area]
                ids += [part for each in ids for part in parts.get(each, ())]
                ids += [bare(c.get("ref")) for e in point.all("opEquipment") for c in e.children]
                self._places |= dict.fromkeys(filter(None, ids), signature)

    def designated(self, node: Node) -> Found:
        """A name of two words is a place and a name, unless the file gives the place."""
        where, name = node.entry(terms.PLACE) or self._places.get(node.id, ""), node.label
        if divided := not where and len(node.name.split()) == 2:
            where, name = name.split()
        for spot in node.all("spotLocation"):
            where = where or self._places.get(bare(spot.get("netElementRef")), "")
        found = Found(node, f"{where or UNKNOWN} {name}", {"name": name})
        if divided:
            found.assume(msg("The first word of these names is read as the place."))
        if where:
            found.stated["place"] = where
        else:
            found.assume(msg("The file gives these no place. Fill in each “?”."), place=UNKNOWN)
        return found


def _signature(point: Node) -> str:
    """From a name such as "Boden (Bdn)", or else from a designator."""
    if signature := _SIGNATURE.search(point.name):
        return signature[1]
    entries = (tidy(each.get("entry")) for each in point.all("designator"))
    return next((each for each in entries if 0 < len(each) <= _LONGEST_PLACE), "")


def tell_apart(found: Sequence[Found], report: RailmlReport) -> None:
    """Those that share a label get the file's id after their name, which holds also when the file
    changes. Where that id is a UUID, merging numbers them."""
    counts = Counter(each.label for each in found)
    for each in found:
        own = each.node.get("id")
        if counts[each.label] > 1 and "name" in each.stated and 0 < len(own) <= _READABLE_ID:
            each.stated["name"] += f" {own}"
            each.label += f" {own}"
            report.note(RENAMED, each.label)


def in_file_order(found: Iterable[Found]) -> list[Found]:
    return sorted(found, key=lambda each: each.node.line)
