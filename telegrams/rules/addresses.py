"""Every km address exists on its line."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.findings import Remark, error
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import Cover, EtcsGroup, MetalMass
from telegrams.plan.km import Km
from telegrams.plan.signals import ShuntingArea
from telegrams.plan.track import Placed, Route, Track
from telegrams.plan.values import Item
from telegrams.rules.registry import rule


@rule("BV/km", msg("Every km address exists on its line"))
def addresses_exist(design: Design) -> Iterator[Remark]:
    for item in design.plan.items():
        for field, track, address in _addresses(item):
            if chainage := design.layout.chainage(track):
                try:
                    chainage.position(address)
                except Refusal as refusal:
                    yield error(item, field, refusal.message)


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
    if isinstance(item, Placed):
        yield "km", item.track, item.km
        for index, role in enumerate(item.roles if isinstance(item, EtcsGroup) else ()):
            if role.until:
                yield f"roles.{index}.until", item.track, role.until
    elif isinstance(item, MetalMass):
        yield "from", item.track, item.start
        yield "to", item.track, item.end
    elif isinstance(item, Track):
        for name, steps in (("speeds", item.speeds), ("gradients", item.gradients)):
            yield from ((f"{name}.{n}.0", item.name, step[0]) for n, step in enumerate(steps))
    elif isinstance(item, Route | Cover | ShuntingArea):
        for index, leg in enumerate(item.legs):
            yield f"legs.{index}.from", leg.track, leg.start
            yield f"legs.{index}.to", leg.track, leg.end
