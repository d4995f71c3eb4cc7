"""Every km address exists on its line, and lies on its track."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.findings import Remark, error
from telegrams.messages import Refusal, msg
from telegrams.network.locations import FAR
from telegrams.plan.etcs import Cover, EtcsGroup, MetalMass, SpeedRestriction
from telegrams.plan.km import Km
from telegrams.plan.signals import ShuntingArea
from telegrams.plan.topology import TrackCrossing
from telegrams.plan.track import Located, Route, Track
from telegrams.plan.values import Item
from telegrams.rules.registry import rule

_MAY_LIE_OUTSIDE = ("speeds.", "gradients.", "speed_sections.", "roles.")


@rule("BV/km", msg("Every km address exists on its line"))
def addresses_exist(design: Design) -> Iterator[Remark]:
    for item in design.plan.items():
        for field, track, address in _addresses(item):
            if chainage := design.layout.chainage(track):
                try:
                    chainage.position(address)
                except Refusal as refusal:
                    yield error(item, field, refusal.message)


@rule("BV/layout:ends", msg("Everything on a track lies between its ends"))
def within_ends(design: Design) -> Iterator[Remark]:
    """A step may begin before its track does, and a role may reach past a join."""
    for item in design.plan.items():
        for field, track, address in _addresses(item):
            ruler = design.network.rulers.get(track)
            if ruler is None or (ruler.low, ruler.high) == (-FAR, FAR):
                continue
            at = ruler.find(address)
            if at is None or ruler.low <= at <= ruler.high or field.startswith(_MAY_LIE_OUTSIDE):
                continue
            message = msg(
                "{km} lies beyond the end of track {track}, which is at {end}.",
                km=str(address),
                track=track,
                end=str(ruler.address(ruler.low if at < ruler.low else ruler.high)),
            )
            yield error(item, field, message)


@rule("BV/steps", msg("A track's speeds and gradients come in rising km"))
def steps_in_order(design: Design) -> Iterator[Remark]:
    for track in design.plan.tracks:
        for name, steps in (("speeds", track.speeds), ("gradients", track.gradients)):
            for index in range(1, len(steps)):
                here, before = steps[index][0], steps[index - 1][0]
                if here <= before:
                    yield error(
                        track,
                        f"{name}.{index}.0",
                        msg(
                            "The step at {here} must lie beyond the one before it, at {before}.",
                            here=str(here),
                            before=str(before),
                        ),
                    )


def _addresses(item: Item) -> Iterator[tuple[str, str, Km]]:
    if isinstance(item, Located):
        yield "km", item.track, item.km
        if isinstance(item, TrackCrossing):
            yield "other.km", item.other.track, item.other.km
        for index, role in enumerate(item.roles if isinstance(item, EtcsGroup) else ()):
            if role.until:
                yield f"roles.{index}.until", item.track, role.until
    elif isinstance(item, MetalMass | SpeedRestriction):
        yield "from", item.track, item.start
        yield "to", item.track, item.end
    elif isinstance(item, Track):
        yield from ((field, item.name, km) for field, km in _of_track(item) if km)
    elif isinstance(item, Route | Cover | ShuntingArea):
        for index, leg in enumerate(item.legs):
            yield f"legs.{index}.from", leg.track, leg.start
            yield f"legs.{index}.to", leg.track, leg.end


def _of_track(track: Track) -> Iterator[tuple[str, Km | None]]:
    yield from (("from", track.start), ("to", track.end))
    for name, steps in (("speeds", track.speeds), ("gradients", track.gradients)):
        yield from ((f"{name}.{n}.0", step[0]) for n, step in enumerate(steps))
    for n, each in enumerate(track.speed_sections):
        yield from ((f"speed_sections.{n}.from", each.start), (f"speed_sections.{n}.to", each.end))
