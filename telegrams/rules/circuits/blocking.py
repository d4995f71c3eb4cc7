"""The blockeringssträcka of points and derailers: TRVINFRA-00301 9.1.2.

It concerns what is operated centrally. Where the plan does not say that, a fault is a warning.
"""

from collections.abc import Iterable, Iterator

from telegrams.derive.design import Design
from telegrams.findings import Remark, error, warning
from telegrams.messages import Message, msg
from telegrams.network.blocking import (
    BlockingStretch,
    lengths_before,
    of_derailer,
    of_points,
)
from telegrams.network.circuits import TrackSection, track_circuits
from telegrams.network.graph import Node
from telegrams.plan.km import metres
from telegrams.plan.topology import Derailer, Points, TrackCrossing
from telegrams.rules.circuits.joints import derailers
from telegrams.rules.registry import rule

SHORTEST = 20_000


def _points(design: Design) -> Iterator[tuple[Points, Node]]:
    for node in design.network.nodes if track_circuits(design.network).sections else ():
        if isinstance(node.item, Points) and node.item.operation != "local":
            yield node.item, node


def _derailers(design: Design) -> Iterator[tuple[Derailer, BlockingStretch]]:
    for derailer, place in derailers(design):
        if derailer.operation != "local":
            yield derailer, of_derailer(design.network, place)


def _fault(item: Points | Derailer, problem: Message) -> Remark:
    if item.operation == "central":
        return error(item, "blocking", problem)
    message = msg(
        "{problem} That holds for central operation; the plan does not say how it is operated.",
        problem=problem,
    )
    return warning(item, "operation", message)


def _lacking(item: Points | Derailer, sections: Iterable[TrackSection]) -> tuple[str, ...]:
    """Those that have no track circuit, or that its own list leaves out."""
    return tuple(
        each.name
        for each in sections
        if each.detection == "none"
        or (item.blocking and not (each.entry and each.entry.label in item.blocking))
    )


def _held(item: Points | Derailer, stretch: BlockingStretch, need: Message) -> Iterator[Remark]:
    if lacking := _lacking(item, stretch.sections):
        message = msg("{need} It does not cover {sections}.", need=need, sections=lacking)
        yield _fault(item, message)
    elif lacking := _lacking(item, stretch.unless_deflected):
        message = msg(
            "{need} It does not cover {sections}, which is right only if the points "
            "between are deflecting points that protect it. That cannot be judged.",
            need=need,
            sections=lacking,
        )
        yield warning(item, "blocking", message)
    elif stretch.leaves_plan or any(
        each.detection == "unknown" for each in (*stretch.sections, *stretch.unless_deflected)
    ):
        message = msg(
            "{need} The plan does not show track circuits for all of that, so it cannot be judged.",
            need=need,
        )
        yield warning(item, "blocking", message)


@rule("K161294", msg("The blocking stretch of points runs through them"))
def through_points(design: Design) -> Iterator[Remark]:
    need = msg("The blocking stretch must run through the points.")
    for points, node in _points(design):
        yield from _held(points, of_points(design.network, node, 0), need)
    for node in design.network.nodes if track_circuits(design.network).sections else ():
        if isinstance(node.item, TrackCrossing) and node.item.kind != "diamond":
            message = msg(
                "The plan does not hold where the blades of a slip lie, so its blocking stretch "
                "cannot be judged."
            )
            yield warning(node.item, "", message)


@rule("K161296", msg("The blocking stretch begins far enough before the points, or at a signal"))
def before_points(design: Design) -> Iterator[Remark]:
    for points, node in _points(design):
        least, most = lengths_before(design.plan, points)
        need = msg(
            "The blocking stretch must begin {length} m before the toe, or at a signal point.",
            length=least,
        )
        found = list(_held(points, of_points(design.network, node, least), need))
        yield from found
        if not found and any(_held(points, of_points(design.network, node, most), need)):
            message = msg(
                "The blocking stretch must begin {least} to {most} m before the toe. The settings "
                "do not give the kind of interlocking, so it cannot be judged.",
                least=least,
                most=most,
            )
            yield warning(points, "blocking", message)


@rule("K161302", msg("The blocking stretch of a derailer runs from the last signal through it"))
def before_derailer(design: Design) -> Iterator[Remark]:
    need = msg("The blocking stretch must run from the last signal point and through the derailer.")
    for derailer, place in derailers(design):
        if derailer.operation == "local":
            continue
        stretch = of_derailer(design.network, place)
        own = track_circuits(design.network).at(place)
        found = list(_held(derailer, stretch, need))
        if found and not (stretch.signalled or stretch.leaves_plan or _lacking(derailer, own)):
            message = msg(
                "No signal point stands before it, so where its blocking stretch must begin "
                "cannot be judged."
            )
            found = [warning(derailer, "blocking", message)]
        yield from found


def _adjoining(first: list[TrackSection], listed: list[TrackSection]) -> list[TrackSection]:
    """`first`, and those of `listed` that hang together with them."""
    found = list(first)
    for section in found:
        joints = {id(each.item) for each in section.bounds if each.is_joint}
        found += [
            other
            for other in listed
            if other not in found and any(id(each.item) in joints for each in other.bounds)
        ]
    return found


@rule("K161291", msg("The track circuits of a blocking stretch are at least 20 m long together"))
def long_enough(design: Design) -> Iterator[Remark]:
    network, plan = design.network, design.plan
    named = {each.name: each for each in track_circuits(network).sections if each.entry}
    stretches: list[tuple[Points | Derailer, BlockingStretch]] = [
        *((p, of_points(network, node, lengths_before(plan, p)[0])) for p, node in _points(design)),
        *_derailers(design),
    ]
    for item, stretch in stretches:
        listed = [named[name] for name in dict.fromkeys(item.blocking) if name in named]
        needed = [each for each in stretch.sections if each in listed or not item.blocking]
        held = [each for each in _adjoining(needed, listed) if each.detection != "none"]
        length = sum(each.extent if each.closed else SHORTEST for each in held)
        if not held or length >= SHORTEST:
            continue
        if item.blocking:
            message = msg(
                "The track circuits of the blocking stretch that hang together are {length} m "
                "long, and must be at least 20 m.",
                length=metres(length),
            )
            yield _fault(item, message)
        else:
            message = msg(
                "The track circuits that the blocking stretch needs are only {length} m long. "
                "List those that it has, so that the least length of 20 m can be judged.",
                length=metres(length),
            )
            yield warning(item, "blocking", message)
