"""The routes of a file's interlocking, and how they compare with those that the layout gives."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from telegrams.exchange.railml.document import Node, RailmlReport
from telegrams.messages import Message, msg
from telegrams.network.network import network_of
from telegrams.network.routes import TrainRoute, train_routes
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import Item

_ASSETS = ("interlocking/assetsForIL", "interlocking/assetsForInterlockings/assetsForInterlocking")


class PointsSetting(NamedTuple):
    """The ids of points in the interlocking and in the infrastructure. `hand` may be ""."""

    control: str
    points: str
    hand: str


class FileRoute(NamedTuple):
    """Its ends are ids of the infrastructure."""

    name: str
    entry: str
    exit: str
    legs: list[PointsSetting]


class Asset(NamedTuple):
    """What an id of the file has become in the plan. `half` is "a" or "b" for a part of a slip."""

    item: Item
    half: str = ""


def interlocking(root: Node, path: str) -> list[Node]:
    return [each for assets in _ASSETS for each in root.all(f"{assets}/{path}")]


def read_routes(root: Node) -> list[FileRoute]:
    assets = interlocking(root, "signalsIL/signalIL") + interlocking(root, "switchesIL/switchIL")
    meant = {each.id: each.ref("refersTo") for each in assets}

    def target(node: Node, path: str) -> str:
        return meant.get(node.ref(path), node.ref(path))

    return [
        FileRoute(
            node.name or next((d.get("entry") for d in node.all("designator")), "") or node.label,
            target(node, "routeEntry/refersTo"),
            target(node, "routeExit/refersTo"),
            [
                PointsSetting(
                    each.ref("refersToSwitch"),
                    target(each, "refersToSwitch"),
                    each.get("inPosition"),
                )
                for each in node.children
                if each.tag in ("facingSwitchInPosition", "trailingSwitchInPosition")
            ],
        )
        for node in interlocking(root, "routes/route")
    ]


def compare_routes(
    routes: Sequence[FileRoute], plan: Plan, items: Mapping[str, Asset], report: RailmlReport
) -> None:
    """`items` holds what each id of the file has become in the plan."""
    if not routes:
        return
    ours = train_routes(network_of(Layout(plan))).all
    by_entry: dict[str, list[TrainRoute]] = defaultdict(list)
    for route in ours:
        by_entry[route.entry.label if route.entry else ""].append(route)
    matched: set[TrainRoute] = set()
    agreeing, differences = [], []
    for theirs in routes:
        found = _counterparts(theirs, by_entry, items)
        if isinstance(found, Message):
            differences.append(
                msg("The file's route {name} differs: {why}", name=theirs.name, why=found)
            )
        else:
            agreeing.append(theirs.name)
            matched.update(found)
    summary = msg(
        "Of the file's {count} routes, {agreeing} agree with the train routes that the layout "
        "gives, in their ends and point positions. The file's routes are not stored.",
        count=len(routes),
        agreeing=len(agreeing),
    )
    report.note(summary)
    if agreeing:
        report.note(msg("These routes of the file agree."), *agreeing)
    if unsure := [each.name for each in routes if not all(leg.hand for leg in each.legs)]:
        note = msg(
            "These routes name points or slips without left or right, which is not compared."
        )
        report.note(note, *unsure)
    for each in differences:
        report.note(each)
    if more := [each.name for each in ours if each not in matched]:
        report.note(msg("The layout gives train routes that the file does not have."), *more)


def _counterparts(
    theirs: FileRoute, by_entry: Mapping[str, list[TrainRoute]], items: Mapping[str, Asset]
) -> list[TrainRoute] | Message:
    """Our routes that agree with it, or why there is none."""
    entry, goal = (items[key].item if key in items else None for key in (theirs.entry, theirs.exit))
    if not isinstance(entry, SignalPoint):
        return msg("It does not begin at a signal point of the plan.")
    onward = by_entry.get(entry.label, [])
    between = [each for each in onward if _ends_at(each, goal)]
    if not between:
        if goal is None:
            return msg("It does not end at a signal point or buffer stop of the plan.")
        return msg(
            "{goal} is not the next signal point from {entry}. The layout gives: {routes}.",
            goal=goal.label,
            entry=entry.label,
            routes=tuple(each.name for each in onward[:10]) or ("–",),
        )
    if not all(leg.points in items for leg in theirs.legs):
        return msg("It names points that are not in the plan.")
    assets = {leg: items.get(leg.control) or items[leg.points] for leg in theirs.legs}
    wanted = [(item.label + half, leg.hand) for leg, (item, half) in assets.items()]
    misses = [(_missing(route, wanted), route) for route in between]
    if agreeing := [route for missing, route in misses if not missing]:
        return agreeing
    missing, nearest = min(misses, key=lambda each: len(each[0]))
    return msg(
        "It asks for {wanted}, but {route} has {settings}.",
        wanted=tuple(f"{label} {leg}".strip() for label, leg in missing),
        route=nearest.name,
        settings=tuple(f"{each.name} {each.leg}" for each in nearest.settings) or ("–",),
    )


def _ends_at(route: TrainRoute, goal: Item | None) -> bool:
    node = route.path.end_node
    return goal is not None and goal == (route.exit or (node and node.item))


def _missing(route: TrainRoute, wanted: list[tuple[str, str]]) -> list[tuple[str, str]]:
    has = {
        (name, leg)
        for s in route.settings
        for name in (s.name, s.item.label)
        for leg in (s.leg, "")
    }
    return [each for each in wanted if each not in has]
