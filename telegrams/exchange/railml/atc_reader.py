"""Reads an ATC group. Its balises come without words, which the checks then ask for."""

from dataclasses import replace
from decimal import Decimal
from functools import partial

from telegrams.atc.words import BALISE_ORDER, BaliseName
from telegrams.derive.placing import offsets
from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import ElementFault, Node, RailmlReport
from telegrams.exchange.railml.members import Member, MemberGroup
from telegrams.exchange.railml.merging import Data, Found
from telegrams.exchange.railml.placing import place
from telegrams.exchange.railml.topology import Topology
from telegrams.messages import msg
from telegrams.plan.atc import GROUP_TYPES, AtcBalise, AtcGroup
from telegrams.plan.km import metres
from telegrams.plan.serials import place_key
from telegrams.plan.validation import validated
from telegrams.plan.values import UNKNOWN

_TYPES = {each.lower() for each in GROUP_TYPES}


def read_atc(group: MemberGroup, topology: Topology) -> Found:
    node, spot = group.node, group.spot(topology)
    group.count()
    found = Found(node, node.label, {})
    found.assume(
        msg("New ATC groups have no words, coder or code table, and cannot be built until they do.")
    )
    _designate(found, node)
    members = _named(group, spot.facing)
    if any(not each.node.name.upper().endswith(name) for name, each in members.items()):
        note = msg("Two balises without letters are read as A and B, as a train meets them.")
        topology.report.note(note, node.label)
    a, b = (members[name].position if name in members else None for name in BALISE_ORDER[1:3])
    if a is not None and b is not None and a != b:
        if spot.facing * (b - a) < 0:
            raise ElementFault(
                node, msg("The order of the balises is against the group's direction.")
            )
        spot = replace(spot, facing=1 if b > a else -1)
    if a is not None and (at_a := members["A"].spot):
        spot = replace(at_a, facing=spot.facing)
    place(found, spot)
    distances = {
        name: metres(spot.facing * (member.position - spot.position))
        for name, member in members.items()
        if spot.facing and member.position is not None and spot.position is not None
    }
    found.finish = partial(_lay_balises, members, distances, topology.report)
    return found


def _designate(found: Found, node: Node) -> None:
    """From a name such as "HS Hil 21". Our designators settle one whose parts hold spaces."""
    kind, where, name = node.entry(terms.TYPE), node.entry(terms.PLACE), node.label
    words = name.split(None, 2)
    rest = name.removeprefix(kind).lstrip()
    if kind and where and name.startswith(f"{kind} ") and rest.startswith(f"{where} "):
        found.stated |= {"type": kind, "place": where, "name": rest[len(where) :].strip()}
    elif len(words) == 3 and (kind or words[0].partition(":")[0].lower() in _TYPES):
        found.stated |= dict(zip(("type", "place", "name"), words, strict=True))
    else:
        found.assume(
            msg("The name is not a type, a place and a name, as in HS Hil 21. Fill in each “?”."),
            type=kind or UNKNOWN,
            place=where or UNKNOWN,
            name=name,
        )
    if serial := node.entry(terms.SERIAL):
        if not (serial.isascii() and serial.isdigit() and len(serial) < 10):
            raise ElementFault(
                node, msg("The running number “{text}” is not a number.", text=serial[:20])
            )
        found.stated["serial"] = int(serial)
        found.identity = (place_key(found.stated.get("place", where)), int(serial))


def _named(group: MemberGroup, facing: int) -> dict[BaliseName, Member]:
    """A balise's name ends in its letter. Two without are A and B, as a train meets them."""
    named: dict[BaliseName, Member] = {}
    for member in group.members:
        last = member.node.name.replace("-", " ").replace("_", " ").rpartition(" ")[2].upper()
        named |= {name: member for name in BALISE_ORDER if name == last}
    if len(named) == len(group.members):
        return {name: named[name] for name in BALISE_ORDER if name in named}
    if not named and facing and len(set(group.positions)) == len(group.members) == 2:
        first, second = sorted(group.members, key=lambda each: facing * (each.position or 0))
        return {"A": first, "B": second}
    raise ElementFault(
        group.node,
        msg("The name of each ATC balise must end in a letter of its own: P, A, B, C or N."),
    )


def _lay_balises(
    members: dict[BaliseName, Member],
    distances: dict[BaliseName, Decimal],
    report: RailmlReport,
    data: Data,
    old: AtcGroup | None,
) -> None:
    """A balise keeps its words. Its offset is written only where it is not the usual one."""
    balises = list(old.balises) if old else []
    had = {each.name for each in balises}
    balises += [AtcBalise(name=name) for name in members if name not in had]
    plain = [AtcBalise(name=each.name) for each in balises]
    usual = offsets(validated(AtcGroup, data | {"balises": plain, "rows": ()}))
    wanted = (offsets(old) if old else {}) | distances
    data["balises"] = [each.data() for each in balises]
    for balise, entry in zip(balises, data["balises"], strict=True):
        offset = wanted.get(balise.name, usual[balise.name])
        if balise.offset is not None or offset != usual[balise.name]:
            entry["offset"] = offset
        member = members.get(balise.name)
        if old and balise.name in had and members:
            if member is None:
                note = msg("What the facility has and the file lacks is kept.")
                report.note(note, f"{old.label} {balise.name}")
            elif member.controlled == balise.fixed:
                report.note(terms.OTHER_TYPE, old.label)
