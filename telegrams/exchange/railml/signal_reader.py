"""Reads signals as signal points."""

import re

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import Fault, Node
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.railml.merging import Found
from telegrams.exchange.railml.network import FUNCTIONAL, Network
from telegrams.exchange.railml.placing import UNKNOWN, place
from telegrams.messages import msg

_FOR_TRAINS = {"isTrainMovementSignal", "isEtcsSignal"}
_SIGNATURE = re.compile(r"\(([^()]{1,20})\)$")


def read_signals(root: Node, network: Network) -> list[Found]:
    nodes = root.all(f"{FUNCTIONAL}/signalsIS/signalIS")
    templates = {bare(node.get("basedOnTemplate")) for node in nodes} - {""}
    places, found = _places(root), []
    for node in nodes:
        kinds = {each.tag for each in node.children if each.tag.startswith("is")} - {"isValid"}
        if kinds and not kinds & _FOR_TRAINS:
            network.report.note(msg("Boards that are no signal points are not read."), node.label)
            continue
        with network.report.trying(node):
            if spot := network.spot(node):
                found.append(_designated(node, node.entry(terms.PLACE) or places.get(node.id, "")))
                place(found[-1], spot)
            elif node.id not in templates:
                raise Fault(node, msg("The element has no spotLocation."))
    return found


def _places(root: Node) -> dict[str, str]:
    """By signal, the signature in the name of the station that owns it, as in "Boden (Bdn)"."""
    places: dict[str, str] = {}
    for point in root.all(f"{FUNCTIONAL}/operationalPoints/operationalPoint"):
        if signature := _SIGNATURE.search(point.name):
            owned = point.all("opEquipment/ownsSignal")
            places |= {bare(each.get("ref")): signature[1] for each in owned}
    return places


def _designated(node: Node, where: str) -> Found:
    name = node.label
    if not where and len(name.split()) == 2:
        where, name = name.split()
    found = Found(node, f"{where or UNKNOWN} {name}", {"name": name})
    if where:
        found.stated["place"] = where
    else:
        found.assume(msg("The file gives these signals no place. Fill in each “?”."), place=UNKNOWN)
    return found
