"""Reads signals as signal points, distant signals and repeaters."""

from typing import get_args

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node
from telegrams.exchange.railml.file_routes import FileRoute, interlocking
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.railml.merging import Found
from telegrams.exchange.railml.placing import Stations, place
from telegrams.exchange.railml.topology import Topology
from telegrams.exchange.vocabulary import VALUES, folded
from telegrams.messages import Message, msg
from telegrams.plan.signals import SignalKind

_FOR_TRAINS = {"isTrainMovementSignal", "isEtcsSignal"}
_DISTANT = {"distant": "Fsi", "repeater": "RFsi"}
_CONSTRUCTIONS: dict[str, SignalKind] = {
    "light": "main signal",
    "semaphore": "main signal",
    "board": "board",
    "pole": "board",
    "virtual": "board",
}


def read_signals(
    root: Node, topology: Topology, stations: Stations, routes: list[FileRoute]
) -> dict[str, list[Found]]:
    nodes, report = root.all(f"{FUNCTIONAL}/signalsIS/signalIS"), topology.report
    templates = {bare(node.get("basedOnTemplate")) for node in nodes} - {""}
    functions = {
        each.ref("refersTo"): _function(each.get("function"))
        for each in interlocking(root, "signalsIL/signalIL")
        if each.get("function")
    }
    route_ends = {end for route in routes for end in (route.entry, route.exit)} - {""}
    found: dict[str, list[Found]] = {"signal_points": [], "distant_signals": []}
    for node in nodes:
        movement = node.first("isTrainMovementSignal")
        function = _function(movement.get("type")) if movement else ""
        function = function if function in _DISTANT else functions.get(node.id, function)
        if node.id not in route_ends and (why := _no_signal_point(node, function, bool(functions))):
            report.note(why, node.label)
            continue
        with report.trying(node):
            spot = topology.spot(node)
            if spot is None and node.id not in templates:
                raise ElementFault(node, msg("The element has no spotLocation."))
            if spot is None:
                continue
            signal = place(stations.designated(node), spot)
            if function in _DISTANT:
                signal.label = f"{_DISTANT[function]} {signal.label}"
                signal.stated["kind"] = function
                if main := node.entry(terms.MAIN):
                    signal.stated["main"] = main
            else:
                if function.startswith("other"):
                    note = msg(
                        "These have a function that is not known, and are read as signal points."
                    )
                    report.note(note, f"{node.label} ({function})")
                _give_kind(signal, function)
            found["distant_signals" if function in _DISTANT else "signal_points"].append(signal)
    return found


def _function(text: str) -> str:
    """railML's word, also where the file has one of its own for a signal that only announces."""
    word = folded(text.lower().removeprefix("other:"))
    return next((each for each in _DISTANT if word in VALUES.spellings(each)), text.lower())


def _no_signal_point(node: Node, function: str, others_have_functions: bool) -> Message | None:
    kinds = {each.tag for each in node.children if each.tag.startswith("is")} - {"isValid"}
    if function == "shunting":
        return msg("Signals for shunting alone end no train route, and are not read.")
    if function or kinds & _FOR_TRAINS:
        return None
    if kinds or others_have_functions:
        return msg("Boards and signals that the file gives no part in train routes are not read.")
    return None


def _give_kind(signal: Found, function: str) -> None:
    """railML has no such kinds, so one that is concluded never replaces the facility's."""
    node, kind = signal.node, None
    if stated := node.entry(terms.KIND):
        if stated in get_args(SignalKind):
            signal.stated["kind"] = stated
        return
    for each in node.all("signalConstruction"):
        kind = _CONSTRUCTIONS.get(each.get("type"))
    if kind is None and (switchable := node.flag("isSwitchable")) is not None:
        kind = "main signal" if switchable else "board"
    if function == "barrage" and kind != "board":
        kind = "stop lamp"
    if kind:
        doubt = msg(
            "The kind of these signal points is concluded from their construction and function. "
            "A dwarf cannot be told from a main signal."
        )
        signal.assume(doubt, kind=kind)
