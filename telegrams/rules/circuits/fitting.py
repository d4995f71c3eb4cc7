"""The feed, relays and length of each track circuit: TRVINFRA-00301 8.3 and 8.4."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.derive.design import Design
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.network.circuits import Offset, Offsets, TrackSection, track_circuits
from telegrams.network.graph import Heading
from telegrams.plan.km import metres
from telegrams.plan.topology import Spot, TrackCircuit
from telegrams.rules.registry import rule

SHORT = 200_000
LONGEST = 2_500_000
LONGEST_TO_RELAY = 1_800_000
BESIDE = 5_000
"""From a joint to what is connected beside it. K161235 gives no figure."""


class Fitted(NamedTuple):
    """A track circuit whose feed and relays are given, and lie in it."""

    section: TrackSection
    entry: TrackCircuit
    feed: Heading
    relays: list[Heading]
    offsets: list[Offset]
    """From the feed to each relay."""

    @property
    def centre_fed(self) -> bool:
        along = [each.along for each in self.offsets]
        return min(along) < 0 < max(along)

    @property
    def too_long_for_end_feed(self) -> bool:
        return self.section.extent > SHORT and self.entry.kind != "level crossing"


def _spots(entry: TrackCircuit) -> list[tuple[str, Spot]]:
    relays = [(f"relays.{n}.km", each) for n, each in enumerate(entry.relays)]
    return [("feed.km", entry.feed), *relays] if entry.feed else relays


def _place(section: TrackSection, spot: Spot) -> Heading | None:
    place = section.circuits.network.heading_at(spot.track, spot.km, "rising")
    return place if place and section in section.circuits.at(place) else None


def _circuits(design: Design) -> Iterator[TrackSection]:
    return (s for s in track_circuits(design.network).sections if s.detection == "circuit")


def _fitted(design: Design) -> Iterator[Fitted]:
    for section in _circuits(design):
        if (entry := section.entry) and entry.feed and entry.relays:
            places = [place for _, spot in _spots(entry) if (place := _place(section, spot))]
            if len(places) > len(entry.relays):
                feed, *relays = places
                offsets = filter(None, map(Offsets(section, feed).to, relays))
                yield Fitted(section, entry, feed, relays, list(offsets))


def _to_an_end(section: TrackSection, place: Heading) -> list[int]:
    """The distance to each of its bounds."""
    offsets = Offsets(section, place)
    return [found.distance for each in section.bounds if (found := offsets.to(each.heading))]


@rule("BV/track-circuit", msg("Each track circuit of the plan names one section between joints"))
def one_entry_for_each(design: Design) -> Iterator[Remark]:
    circuits = track_circuits(design.network)
    for entry in design.plan.track_circuits:
        place = design.network.heading(entry)
        found = circuits.at(place) if place else []
        if not circuits.sections:
            message = msg("The plan has no joints, so this track circuit cannot be judged.")
            yield warning(entry, "", message)
        elif len(found) > 1:
            yield error(entry, "km", msg("It lies at a joint. Give a km inside the track circuit."))
        elif found and (first := found[0].named[0]) is not entry:
            yield error(entry, "km", msg("No joint parts it from {other}.", other=first.label))
        elif found and entry.kind == "none" and _spots(entry):
            yield error(entry, "kind", msg("Track without a track circuit has no feed or relay."))
        elif found:
            for field, spot in _spots(entry):
                if not _place(found[0], spot):
                    yield error(entry, field, msg("This place lies outside the track circuit."))


@rule("K161235", msg("Feed and relays lie at the ends of a track circuit, beside the joints"))
def beside_joints(design: Design) -> Iterator[Remark]:
    entries = [section.entry for section in _circuits(design)]
    if unnamed := sum(entry is None for entry in entries):
        message = msg(
            "Track circuits without a designation: {count}. Their feeds and relays cannot be "
            "judged.",
            count=unnamed,
        )
        yield warning(design.plan, "", message)
    for entry in filter(None, entries):
        if not (entry.feed and entry.relays):
            message = msg("Its feed and relays are not both given, so they cannot be judged.")
            yield warning(entry, "relays" if entry.feed else "feed", message)
    for each in _fitted(design):
        places = zip(_spots(each.entry), (each.feed, *each.relays), strict=True)
        for (field, _), place in list(places)[each.centre_fed :]:
            distance = min(_to_an_end(each.section, place), default=0)
            if distance > BESIDE:
                message = msg(
                    "It is connected {distance} m from the nearest end of the track circuit. It "
                    "belongs beside the joint, so that all of the track is checked.",
                    distance=metres(distance),
                )
                yield warning(each.entry, field, message)


@rule("K161236", msg("A track circuit of up to 200 m has its feed and a relay at opposite ends"))
def opposite_ends(design: Design) -> Iterator[Remark]:
    """The two count as at opposite ends if each is the nearer to one, and the feed is outermost."""
    for each in _fitted(design):
        if not each.section.closed or each.section.extent > SHORT:
            continue
        ends = [_to_an_end(each.section, place) for place in (each.feed, *each.relays)]
        feed, *relays = ({n for n, far in enumerate(row) if far == min(row)} for row in ends)
        apart = any(
            not feed & relay and offset.along
            for relay, offset in zip(relays, each.offsets, strict=True)
        )
        if not apart or (each.centre_fed and min(ends[0]) > BESIDE):
            message = msg(
                "It is {length} m long, so the feed must lie at one end and a relay at the other.",
                length=metres(each.section.extent),
            )
            # The clause leaves exactly 200 m open, where either arrangement will do.
            if each.section.extent < SHORT or not each.centre_fed:
                yield error(each.entry, "feed", message)


@rule("K161237", msg("A track circuit of more than 200 m is fed between two relays"))
def fed_between_relays(design: Design) -> Iterator[Remark]:
    for each in _fitted(design):
        if each.too_long_for_end_feed and len(each.relays) > 1 and not each.centre_fed:
            message = msg(
                "It is {length} m long, so the feed must lie between two of the relays.",
                length=metres(each.section.extent),
            )
            yield error(each.entry, "feed", message)


@rule("K161247", msg("A track circuit with a feed and one relay is at most 200 m long"))
def end_fed_length(design: Design) -> Iterator[Remark]:
    for each in _fitted(design):
        if each.too_long_for_end_feed and len(each.relays) == 1:
            message = msg(
                "It is {length} m long. With one relay, at most 200 m is allowed; a longer one is "
                "fed between two relays.",
                length=metres(each.section.extent),
            )
            yield error(each.entry, "relays", message)


@rule("K161245", msg("A track circuit is at most 2,500 m long"))
def longest(design: Design) -> Iterator[Remark]:
    """The clause speaks of two relays. With another number, or none given, it is a warning."""
    for section in _circuits(design):
        owner = section.owner
        if section.length > LONGEST:
            message = msg(
                "The track circuit {circuit} has {length} m of track. With a feed and two relays, "
                "at most 2,500 m is allowed.",
                circuit=section.name,
                length=metres(section.length),
            )
            two_relays = section.entry and len(section.entry.relays) == 2
            yield (error if two_relays else warning)(owner, "", message)
        elif not section.closed:
            message = msg("It runs on outside the plan, so its length cannot be judged.")
            yield warning(owner, "", message)
    for section in track_circuits(design.network).sections:
        if section.detection == "unknown":
            message = msg(
                "Joints do not close the track {section} on all sides, and the plan does not say "
                "whether it has a track circuit, so it cannot be judged.",
                section=section.name,
            )
            yield warning(section.owner, "", message)


@rule("K161246", msg("A feed between two relays lies at most 1,800 m from each"))
def feed_to_relay(design: Design) -> Iterator[Remark]:
    for each in _fitted(design):
        for index, offset in enumerate(each.offsets if each.centre_fed else ()):
            if offset.distance > LONGEST_TO_RELAY:
                message = msg(
                    "This relay lies {distance} m from the feed; at most 1,800 m is allowed.",
                    distance=metres(offset.distance),
                )
                yield error(each.entry, f"relays.{index}.km", message)
