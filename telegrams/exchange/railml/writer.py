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
from telegrams.exchange.railml.extents import Extents
from telegrams.exchange.railml.functions import functions_of
from telegrams.exchange.railml.ids import bare, ids_of, new_id
from telegrams.exchange.railml.topology_writer import TopologyWriter
from telegrams.exchange.transfer import Exported, some
from telegrams.messages import Message, Refusal, msg
from telegrams.network.graph import Heading
from telegrams.network.locations import FAR
from telegrams.network.network import Network, network_of
from telegrams.network.walking import ways
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.km import millimetres
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.track import Located, Track
from telegrams.plan.values import sign

_DUPLICATE = ("no", "ofNextBalise", "ofPreviousBalise")
_NOT_XML = re.compile("[\ufffe\uffff]")
_LISTS = (
    *("balises", "baliseGroups", "borders", "bufferStops", "crossings", "derailersIS"),
    *("levelCrossingsIS", "signalsIS", "speeds", "switchesIS", "tracks", "trainDetectionElements"),
)
_CONTAINERS = {
    *_LISTS,
    *("geometry", "gradientCurves", "interlocking", "linearPositioningSystems", "netRelations"),
    *(
        "assetsForInterlocking",
        "assetsForInterlockings",
        "radioBlockCentres",
        "signalsIL",
        "speedProfiles",
    ),
}
_FITTINGS = {
    "derailers": ("derailersIS", "derailerIS", None),
    "level_crossings": ("levelCrossingsIS", "levelCrossingIS", None),
    "insulated_joints": ("trainDetectionElements", "trainDetectionElement", "insulatedRailJoint"),
}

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
        "Of the layout it lacks the track circuits, how points and derailers are operated and "
        "blocked, which lines are for high speed, and the forbidden and simultaneous routes."
    ),
    msg(
        "Trafikverket's profile asks for more than a plan knows. Among what is left out are "
        "operational points, link reactions, location accuracy, and the file's date and security "
        "class."
    ),
)


@dataclass(frozen=True)
class _Balise:
    """`offset` is millimetres from the group's km, in its direction."""

    name: str
    offset: int
    controlled: bool


@dataclass(frozen=True)
class _Sheet:
    """The lists that objects are added to, and what it takes to place them."""

    layout: Layout
    extents: Extents
    lists: dict[str, Element]


def write_railml(plan: Plan) -> Exported:
    layout = Layout(plan)
    _require_tracks(layout)
    # Where typed routes meet is no part of the layout: no points or side are known there.
    network = network_of(Layout(plan.model_copy(update={"routes": ()})))
    extents = Extents(network, _used(network))
    root = Element("railML", xmlns=terms.NAMESPACE, version="3.2")
    identifier = _metadata(root, plan)
    common = add(root, "common", id=new_id("common"))
    track_writer.write_speed_profiles(add(common, "speedProfiles"), plan)
    systems = add(add(common, "positioning"), "linearPositioningSystems")
    track_writer.write_systems(systems, plan, extents.by_track.values())
    infrastructure = add(root, "infrastructure", id=new_id("infrastructure"))
    topology = add(infrastructure, "topology") if plan.tracks else Element("topology")
    curves = add(add(infrastructure, "geometry"), "gradientCurves")
    functional = add(infrastructure, "functionalInfrastructure")
    sheet = _Sheet(layout, extents, {tag: add(functional, tag) for tag in _LISTS})
    nodes = TopologyWriter(topology, sheet.lists, extents)
    for name, extent in extents.by_track.items():
        line = layout.lines[extent.track.line]
        track_writer.write_track(sheet.lists["tracks"], extent, line, nodes.ends(name))
        track_writer.write_speeds(sheet.lists["speeds"], extent)
        track_writer.write_gradients(curves, extent)
    _fittings(sheet)
    interlocking = add(root, "interlocking")
    holder = add(interlocking, "assetsForInterlockings")
    assets = add(holder, "assetsForInterlocking", id=new_id("assets", domain="IL"))
    _atc_groups(sheet, _signals(sheet, add(assets, "signalsIL")))
    _etcs_groups(sheet)
    notes = [*_NOTES, *_rbcs(add(interlocking, "radioBlockCentres"), plan)]
    notes += _layout_notes(layout, network, nodes)
    if nameless := [each.label for each in plan.etcs_groups if not _identified(plan, each)]:
        notes.append(
            msg(
                "Written without NID_C and NID_BG, which are not settled: {names}.",
                names=some(nameless),
            )
        )
    identifier.text = bare(new_id(plan.model_dump_json()))
    return Exported(_serialised(root), tuple(notes))


def _layout_notes(layout: Layout, network: Network, nodes: TopologyWriter) -> Iterator[Message]:
    if lost := [item.label for item in _placed(layout.plan) if not network.heading(item)]:
        yield msg(
            "Written without a position, since their km does not exist on their track: {names}.",
            names=some(lost),
        )
    if lost := [item.label for item in nodes.left_out()]:
        yield msg(
            "Left out, since they cannot exist as the plan has them: {names}.", names=some(lost)
        )
    if lost := [each.name for each in layout.plan.tracks if not _has_its_ends(each, network)]:
        yield msg(
            "Written without an end or true length that the plan gives, since it cannot be: "
            "{names}.",
            names=some(lost),
        )
    if layout.plan.routes and any(each.kind == "meeting" for each in network_of(layout).nodes):
        yield msg(
            "Tracks that meet only in typed routes are not connected in the file. Turn those "
            "meetings into points and joins first."
        )


def _has_its_ends(track: Track, network: Network) -> bool:
    ruler = network.rulers[track.name]
    ends = ((track.start, ruler.low), (track.end, ruler.high))
    return all(abs(at) != FAR for given, at in ends if given or track.length)


def _placed(plan: Plan) -> tuple[Located, ...]:
    return (
        *(*plan.atc_groups, *plan.etcs_groups, *plan.signal_points, *plan.distant_signals),
        *(*plan.derailers, *plan.insulated_joints, *plan.level_crossings),
    )


def _require_tracks(layout: Layout) -> None:
    plan = layout.plan
    if len(layout.tracks) < len(plan.tracks) or len(layout.lines) < len(plan.lines):
        raise Refusal(msg("Two tracks or two lines have the same name."))
    if lost := [item.label for item in _placed(plan) if item.track not in layout.tracks]:
        raise Refusal(
            msg("railML needs a track for everything. These have none: {names}.", names=some(lost))
        )


def _used(network: Network) -> Iterator[tuple[str, int]]:
    for item in _placed(network.plan):
        balises = _balises(item) if isinstance(item, AtcGroup | EtcsGroup) else []
        if start := network.heading(item):
            for offset in (0, *(each.offset for each in balises)):
                at = start.at + sign(start.direction) * offset
                if at < 0 and network.rulers[item.track].low == -FAR:
                    raise Refusal(
                        msg("A balise of {group} lies before km 0+000.", group=item.label)
                    )
                yield item.track, at


def _place(network: Network, start: Heading | None, offset: int) -> Heading | None:
    """Of a balise: on its group's track, or else straight on along the next one."""
    if start is None:
        return None
    at = start.at + sign(start.direction) * offset
    if edge := network.edge_at(start.track, at):
        return Heading(edge, at, start.direction)
    path = next(ways(start if offset > 0 else start.turned(), abs(offset)))
    tracks = [each.track for each in path.track_runs()]
    if path.length < abs(offset) or len(tracks) != 2 or tracks[1] == start.track:
        return None
    if abs(path.end.edge.end(path.end.direction)) == FAR:
        return None
    return path.end if offset > 0 else path.end.turned()


def _balises(group: AtcGroup | EtcsGroup) -> list[_Balise]:
    """In the order of the group's own direction."""
    if isinstance(group, AtcGroup):
        fixed = {each.name for each in group.balises if each.fixed}
        found = [(str(n), millimetres(at), n not in fixed) for n, at in offsets(group).items()]
    elif group.balises > MOST_BALISES:
        raise Refusal(msg("{group} has more than 8 balises.", group=group.label))
    else:
        switchable = group.balises - 1 if group.coder else None
        found = [(str(n), n * group.gap, n == switchable) for n in range(group.balises)]
    return [_Balise(*each) for each in sorted(found, key=lambda each: each[1])]


def _metadata(root: Element, plan: Plan) -> Element:
    root.set("xmlns:dc", "http://purl.org/dc/elements/1.1/")
    metadata = add(root, "metadata")
    for term, text in (("title", plan.name), ("creator", "Balisverk"), ("coverage", plan.name)):
        add(metadata, f"dc:{term}", **{"xml:lang": "sv"}).text = text
    add(metadata, "dc:format").text = "3.2"
    add(metadata, "dc:source").text = "Balisverk"
    add(metadata, "dc:subject").text = "ERTMS Interlocking, SCTP, IMED, ETCS-A, ETCS-B"
    return add(metadata, "dc:identifier")


def _fittings(sheet: _Sheet) -> None:
    plan = sheet.layout.plan
    for section, (holder, tag, kind) in _FITTINGS.items():
        for item, own in zip(getattr(plan, section), ids_of(plan, section), strict=True):
            element = add_named(sheet.lists[holder], tag, item.name, id=own, type=kind)
            sheet.extents.locate(element, item)
            designate(element, {terms.PLACE: getattr(item, "place", None)})


def _signals(sheet: _Sheet, controls: Element) -> dict[str, Element]:
    """Returns those of the signal points, by label."""
    plan, written = sheet.layout.plan, {}
    for point, own in zip(plan.signal_points, ids_of(plan, "signal_points"), strict=True):
        signal = add_named(sheet.lists["signalsIS"], "signalIS", point.name, id=own)
        sheet.extents.locate(signal, point)
        designate(signal, {terms.PLACE: point.place, terms.KIND: point.kind})
        add(signal, "isTrainMovementSignal")
        if point.kind:
            add(signal, "signalConstruction", type="board" if point.kind == "board" else "light")
        written[point.label] = signal
    for distant, own in zip(plan.distant_signals, ids_of(plan, "distant_signals"), strict=True):
        signal = add_named(sheet.lists["signalsIS"], "signalIS", distant.name, id=own)
        sheet.extents.locate(signal, distant)
        designate(signal, {terms.PLACE: distant.place, terms.MAIN: distant.main})
        add(signal, "isTrainMovementSignal")
        control = add(controls, "signalIL", id=new_id(own, domain="IL"), function=distant.kind)
        control.set("isVirtual", "false")
        add(control, "refersTo", ref=own)
    return written


def _group(
    sheet: _Sheet, group: AtcGroup | EtcsGroup, own: str, name: str
) -> tuple[Element, list[Element]]:
    """What ATC and ETCS have in common: the elements of the group and of its balises."""
    extents, balises = sheet.extents, _balises(group)
    network, start = extents.network, extents.network.heading(group)
    places = [_place(network, start, each.offset) for each in balises]
    at_first = balises and (isinstance(group, EtcsGroup) or group.balise("A"))
    first = places[0] if at_first and places[0] and places[0].track == group.track else start
    element = add_named(
        sheet.lists["baliseGroups"],
        "baliseGroup",
        name,
        id=own,
        mileageDirection=terms.MILEAGE[group.direction],
        numberOfBalisesInGroup=len(balises),
    )
    address = network.address(first) if first and first != start else group.km
    extents.spot(element, group.track, first, group.direction, address)
    written = []
    for index, (balise, place) in enumerate(zip(balises, places, strict=True)):
        gap = balise.offset - balises[max(index - 1, 0)].offset
        each = add_named(
            sheet.lists["balises"],
            "balise",
            f"{name} {balise.name}",
            id=new_id(own, balise.name),
            type="controlled" if balise.controlled else "fixed",
            belongsToBaliseGroup=own,
            distanceToPredecessorBaliseWithinGroup=length(gap),
        )
        # Where the true length differs, a place alone does not give the km to the millimetre.
        exact = not balise.offset and network.rulers[group.track].stretched
        extents.spot(each, group.track, place, address=group.km if exact else None)
        written.append(each)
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
    _drop_empty(root, 4)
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
        if not len(child) and child.tag in _CONTAINERS:
            parent.remove(child)
