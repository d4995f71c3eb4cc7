"""Reads which trains each of a file's speed profiles is for."""

import re

from telegrams.exchange.railml.document import Node, RailmlReport
from telegrams.exchange.railml.speed_tables import CATEGORIES
from telegrams.messages import msg

BASIC = "basic"
"""For every train that has no speed of its own category."""
LIMIT = "limit"
"""Lowers the speed of every train."""

_WORDS = {
    "": {"temporary", "tillfällig", "midlertidig"},
    "B": {"plus", "pluss"},
    "S": {"tilting", "krenge", "korglutning"},
    BASIC: {"basic", "basis", "normal", "default", "standard"},
}


def read_speed_profiles(root: Node, report: RailmlReport) -> dict[str, str]:
    """By id: a category, `BASIC`, `LIMIT`, or "" for one that is not read."""
    nodes = root.all("common/speedProfiles/speedProfile")
    kinds = {node: _kind(node) for node in nodes}
    unknown = "" if {BASIC, "A"} & set(kinds.values()) else BASIC
    found = {node.id: unknown if kind is None else kind for node, kind in kinds.items()}
    for node in nodes:
        kind = found[node.id]
        if not kind:
            note = msg("Speed profiles that are temporary or for other trains are not read.")
        elif kind == LIMIT:
            note = msg("A profile that lowers the speed is read as always in force for all trains.")
        elif kind == BASIC:
            note = msg("These speed profiles are read as for all trains.")
        elif node.name != kind:
            note = msg("These speed profiles are read as for category {category}.", category=kind)
        else:
            continue
        report.note(note, node.label)
    return found


def _kind(node: Node) -> str | None:
    words = {w for each in node.all("name") for w in re.findall(r"\w+", each.get("name").lower())}
    named = next((kind for kind, known in _WORDS.items() if words & known), None)
    if node.name in CATEGORIES:
        return node.name
    if named != "" and node.get("influence") == "decreasing":
        return LIMIT
    return BASIC if node.get("isBasicSpeedProfile") in ("true", "1") else named
