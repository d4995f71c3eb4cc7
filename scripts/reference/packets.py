"""The page of every packet's layout, and of the variables in them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from scripts.reference.markdown import code, table
from telegrams.etcs.meanings import TERMS
from telegrams.etcs.nodes import Body, If, Repeat
from telegrams.etcs.packets import PACKETS
from telegrams.etcs.variables import VARIABLES

_HEAD = """# Packets

These are the packets that a Eurobalise may send, in system versions 1.0 to 3.0 of Subset-026.
The header's M_VERSION selects the layouts and values for the whole telegram. See
[telegrams](telegrams.md) for how a packet is written as text.

## Layouts

The variables stand in the order in which they are sent, after NID_PACKET and, in most packets,
Q_DIR and L_PACKET. Brackets hold what is repeated or conditional. With "1 + N_ITER", the first
element stands before the count."""

_COMMON = ("NID_PACKET", "Q_DIR", "L_PACKET")


def blocks() -> Iterator[str]:
    yield _HEAD
    layouts = {id(each): each for version in PACKETS.values() for each in version.values()}
    rows = (
        (each.number, each.title, _versions(each.versions), _worded(each.body))
        for each in sorted(layouts.values(), key=lambda each: each.number)
    )
    yield table(("Packet", "Name", "Versions", "Variables"), rows)
    yield "## Variables"
    versions = defaultdict(list)
    for version, variables in VARIABLES.items():
        for name, each in variables.items():
            spans = [f"{low}–{high}" if low < high else str(low) for low, high in each.valid]
            valid = ", ".join(["decimal digits", *spans] if each.bcd else spans)
            meaning = str(TERMS[version][name].description)
            versions[code(name), meaning, each.width, valid].append(version)
    by_name = sorted(versions, key=lambda row: row[0])
    headings = ("Variable", "Meaning", "Bits", "Valid raw values", "Versions")
    yield table(headings, ((*row, _versions(versions[row])) for row in by_name))


def _versions(versions: Sequence[str]) -> str:
    return "all" if len(versions) == len(PACKETS) else ", ".join(versions)


def _worded(body: Body) -> str:
    words = []
    for node in body:
        if isinstance(node, If):
            values = " or ".join(map(str, node.values))
            words.append(f"(if {node.name} is {values}: {_worded(node.body)})")
        elif isinstance(node, Repeat):
            words.append(f"({'1 + ' * node.leading}{node.count.name} times: {_worded(node.body)})")
        elif node.name not in _COMMON:
            words.append(node.name)
    return ", ".join(words)
