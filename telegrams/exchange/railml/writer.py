"""A plan as a railML 3.2 file. The same plan always gives the same bytes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element, indent, tostring

from telegrams.derive.coding import EtcsCoding
from telegrams.derive.etcs.groups import MOST_BALISES, derive_etcs
from telegrams.derive.placing import offsets
from telegrams.etcs.bcd import bcd
from telegrams.etcs.versions import VERSIONS
from telegrams.exchange.railml import terms, track_writer
from telegrams.exchange.railml.elements import add, add_named, designate, length
from telegrams.exchange.railml.functions import functions_of
from telegrams.exchange.railml.ids import bare, ids_of, new_id
from telegrams.exchange.railml.track_writer import Extent
from telegrams.exchange.transfer import Exported, some
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.km import millimetres
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.track import Placed
from telegrams.plan.values import sign

_DUPLICATE = ("no", "ofNextBalise", "ofPreviousBalise")
_NOT_XML = re.compile("[\ufffe\uffff]")
_LISTS = ("balises", "baliseGroups", "borders", "signalsIS", "speeds", "tracks")
_CONTAINERS = {*_LISTS, "geometry", "gradientCurves", "interlocking", "radioBlockCentres"}

_NOTES = (
    msg(
        "railML has no place for what balises send. The file lacks the words X, Y and Z, the code "
        "tables, the error telegrams, the packets, the roles and each group's RBC. It is no backup."
    ),
    msg(
        "The file also lacks the coders, cables, rooms, protection distances, routes, trains, "
        "covers, metal masses, shunting areas and dispensations, and all settings but the name, "
        "ETCS version, NID_C and radio network."
    ),
    msg(
        "Trafikverket's profile asks for more than a plan knows. Among what is left out are "
        "switches and the connections between tracks, link reactions, location accuracy, speed "
        "profiles, and the file's date and security class."
    ),
)


@dataclass(frozen=True)
class _Balise:
    name: str
    position: int | None
    controlled: bool


@dataclass(frozen=True)
class _Sheet:
    """The lists that objects are added to, and what it takes to place them."""

    layout: Layout
    extents: dict[str, Extent]
    lists: dict[str, Element]


def write_railml(plan: Plan) -> Exported:
    layout = Layout(plan)
    _require_tracks(layout)
    extents = track_writer.extents_of(layout, _used(layout))
    root = Element("railML", xmlns=terms.NAMESPACE, version="3.2")
    identifier = _metadata(root, plan)
    positioning = add(add(root, "common", id=new_id("common")), "positioning")
    systems = add(positioning, "linearPositioningSystems")
    track_writer.write_systems(systems, layout, extents.values())
    infrastructure = add(root, "infrastructure", id=new_id("infrastructure"))
    if extents:
        track_writer.write_topology(add(infrastructure, "topology"), list(extents.values()))
    curves = add(add(infrastructure, "geometry"), "gradientCurves")
    functional = add(infrastructure, "functionalInfrastructure")
    sheet = _Sheet(layout, extents, {tag: add(functional, tag) for tag in _LISTS})
    for extent in extents.values():
        track_writer.write_track(sheet.lists["tracks"], sheet.lists["borders"], layout, extent)
        track_writer.write_steps(sheet.lists["speeds"], layout, extent, "speeds")
        track_writer.write_steps(curves, layout, extent, "gradients")
    _atc_groups(sheet, _signals(sheet))
    _etcs_groups(sheet)
    notes = [*_NOTES, *_rbcs(add(add(root, "interlocking"), "radioBlockCentres"), plan)]
    if lost := [item.label for item in _placed(plan) if layout.position(item) is None]:
        notes.append(
            msg(
                "Written without a position, since their km does not exist: {names}.",
                names=some(lost),
            )
        )
    if nameless := [each.label for each in plan.etcs_groups if not _identified(plan, each)]:
        notes.append(
            msg(
                "Written without NID_C and NID_BG, which are not settled: {names}.",
                names=some(nameless),
            )
        )
    identifier.text = bare(new_id(plan.model_dump_json()))
    return Exported(_serialised(root), tuple(notes))


def _placed(plan: Plan) -> tuple[Placed, ...]:
    return (*plan.atc_groups, *plan.etcs_groups, *plan.signal_points)


def _require_tracks(layout: Layout) -> None:
    plan = layout.plan
    if len(layout.tracks) < len(plan.tracks) or len(layout.lines) < len(plan.lines):
        raise Refusal(msg("Two tracks or two lines have the same name."))
    if lost := [item.label for item in _placed(plan) if item.track not in layout.tracks]:
        raise Refusal(
            msg("railML needs a track for everything. These have none: {names}.", names=some(lost))
        )


def _used(layout: Layout) -> Iterator[tuple[str, int]]:
    for item in _placed(layout.plan):
        balises = _balises(layout, item) if isinstance(item, AtcGroup | EtcsGroup) else []
        for position in (layout.position(item), *(each.position for each in balises)):
            if position is not None and position < 0:
                raise Refusal(msg("A balise of {group} lies before km 0+000.", group=item.label))
            if position is not None:
                yield item.track, position


def _balises(layout: Layout, group: AtcGroup | EtcsGroup) -> list[_Balise]:
    """In the order of the group's own direction."""
    if isinstance(group, AtcGroup):
        fixed = {each.name for each in group.balises if each.fixed}
        found = [(str(n), millimetres(at), n not in fixed) for n, at in offsets(group).items()]
    elif group.balises > MOST_BALISES:
        raise Refusal(msg("{group} has more than 8 balises.", group=group.label))
    else:
        switchable = group.balises - 1 if group.coder else None
        found = [(str(n), n * group.gap, n == switchable) for n in range(group.balises)]
    start, forwards = layout.position(group), sign(group.direction)
    return [
        _Balise(name, None if start is None else start + forwards * offset, controlled)
        for name, offset, controlled in sorted(found, key=lambda each: each[1])
    ]


def _metadata(root: Element, plan: Plan) -> Element:
    root.set("xmlns:dc", "http://purl.org/dc/elements/1.1/")
    metadata = add(root, "metadata")
    for term, text in (("title", plan.name), ("creator", "Balisverk"), ("coverage", plan.name)):
        add(metadata, f"dc:{term}", **{"xml:lang": "sv"}).text = text
    add(metadata, "dc:format").text = "3.2"
    add(metadata, "dc:source").text = "Balisverk"
    add(metadata, "dc:subject").text = "ERTMS Interlocking, SCTP, IMED, ETCS-A, ETCS-B"
    return add(metadata, "dc:identifier")


def _signals(sheet: _Sheet) -> dict[str, Element]:
    plan, written = sheet.layout.plan, {}
    for point, own in zip(plan.signal_points, ids_of(plan, "signal_points"), strict=True):
        signal = add_named(sheet.lists["signalsIS"], "signalIS", point.name, id=own)
        sheet.extents[point.track].spot(signal, sheet.layout.position(point), point.direction)
        designate(signal, {terms.PLACE: point.place})
        add(signal, "isTrainMovementSignal")
        written[point.label] = signal
    return written


def _group(
    sheet: _Sheet, group: AtcGroup | EtcsGroup, own: str, name: str
) -> tuple[Element, list[Element]]:
    """What ATC and ETCS have in common: the elements of the group and of its balises."""
    extent, balises = sheet.extents[group.track], _balises(sheet.layout, group)
    element = add_named(
        sheet.lists["baliseGroups"],
        "baliseGroup",
        name,
        id=own,
        mileageDirection=terms.MILEAGE[group.direction],
        numberOfBalisesInGroup=len(balises),
    )
    at_first = balises and (isinstance(group, EtcsGroup) or group.balise("A"))
    before = balises[0].position if at_first else sheet.layout.position(group)
    extent.spot(element, before, group.direction)
    written = []
    for index, balise in enumerate(balises):
        here = balise.position
        gap = None if here is None or before is None else abs(here - before) * bool(index)
        each = add_named(
            sheet.lists["balises"],
            "balise",
            f"{name} {balise.name}",
            id=new_id(own, balise.name),
            type="controlled" if balise.controlled else "fixed",
            belongsToBaliseGroup=own,
            distanceToPredecessorBaliseWithinGroup=None if gap is None else length(gap),
        )
        extent.spot(each, here)
        written.append(each)
        before = here
    return element, written


def _atc_groups(sheet: _Sheet, signals: dict[str, Element]) -> None:
    plan = sheet.layout.plan
    for group, own in zip(plan.atc_groups, ids_of(plan, "atc_groups"), strict=True):
        element, _ = _group(sheet, group, own, group.label)
        designate(
            element, {terms.TYPE: group.type, terms.PLACE: group.place, terms.SERIAL: group.serial}
        )
        add(element, "applicationType", value="NTC")
        signal = signals.get(f"{group.place} {group.name}")
        if signal is not None and group.kind == "HS":
            add(element, "connectedWithInfrastructureElement", ref=signal.get("id"), type="logical")
            add(signal, "protectedByBaliseGroup", ref=own)
        direction = terms.MILEAGE[group.direction]
        add(element, "functionalType", mileageDirection=direction, value="normal")


def _identified(plan: Plan, group: EtcsGroup) -> Etcs | None:
    return plan.etcs if group.nid_bg < terms.FIRST_PROVISIONAL else None


def _etcs_groups(sheet: _Sheet) -> None:
    plan = sheet.layout.plan
    codings: tuple[EtcsCoding | None, ...] = derive_etcs(sheet.layout)[0]
    codings = codings or (None,) * len(plan.etcs_groups)
    for group, own, coding in zip(
        plan.etcs_groups, ids_of(plan, "etcs_groups"), codings, strict=True
    ):
        etcs = _identified(plan, group)
        version = VERSIONS[etcs.version] if etcs else None
        element, balises = _group(sheet, group, own, str(group.nid_bg) if etcs else group.label)
        designate(element, {terms.NAME: group.name})
        add(element, "applicationType", value="ETCS")
        for direction, value in functions_of(coding):
            add(element, "functionalType", mileageDirection=terms.MILEAGE[direction], value=value)
        if etcs:
            identity = {"countryID": etcs.nid_c_of(group), "groupID": group.nid_bg}
            add(element, "isEurobaliseGroup", **identity, isLinked=group.linked, mVersion=version)
        headers = [each.telegram.header for each in coding.emissions] if coding else []
        duplicates = {header.n_pig: _DUPLICATE[header.m_dup] for header in headers}
        for n_pig, balise in enumerate(balises):
            duplicate = duplicates.get(n_pig)
            add(
                balise, "isEurobalise", duplicate=duplicate, mVersion=version, positionInGroup=n_pig
            )


def _rbcs(parent: Element, plan: Plan) -> Iterator[Message]:
    etcs = plan.etcs
    network = etcs.radio_network if etcs else None
    for rbc, own in zip(plan.rbcs, ids_of(plan, "rbcs"), strict=True):
        element = add(parent, "radioBlockCentre", id=own)
        add(element, "hasName", name=rbc.name, language="sv")
        data = add(
            element,
            "etcsGeneralData",
            mVersion=VERSIONS[etcs.version] if etcs else None,
            nidCountry=etcs.nid_c_of(rbc) if etcs else rbc.nid_c,
            nidRBC=rbc.nid_rbc,
        )
        for key, digits, bits in (("nidRadio", rbc.phone, 64), ("nidRadioNetwork", network, 24)):
            try:
                if digits:
                    data.set(key, f"0x{bcd(digits, bits):0{bits // 4}X}")
            except Refusal as refusal:
                yield msg(
                    "{rbc} is written without {key}: {cause}.",
                    rbc=rbc.name,
                    key=key,
                    cause=refusal.message,
                )


def _serialised(root: Element) -> bytes:
    _drop_empty(root, 3)
    indent(root, "\t")
    text = tostring(root, encoding="unicode")
    if found := _NOT_XML.search(text):
        code = f"{ord(found[0]):X}"
        raise Refusal(msg("A name holds U+{code}, which XML does not allow.", code=code))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _drop_empty(parent: Element, depth: int) -> None:
    """The schema wants at least one object in most lists."""
    for child in list(parent) if depth else ():
        _drop_empty(child, depth - 1)
        if not len(child) and child.tag in (*_CONTAINERS, "linearPositioningSystems"):
            parent.remove(child)
