"""What an ATC group depends on along its track."""

from telegrams.derive.placing import offsets
from telegrams.derive.targets import SIGNAL_PAST_GROUP
from telegrams.neighbourhood.gathering import Gathering, footing
from telegrams.neighbourhood.ties import NARROW, By, name_key
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import millimetres
from telegrams.plan.layout import Layout
from telegrams.plan.track import Route
from telegrams.plan.values import opposite
from telegrams.rules.atc.spacing import BETWEEN_GROUPS


def take_targets(gathering: Gathering, group: AtcGroup) -> Layout:
    """The next main signal on the group's track, and on each leg of the routes that name it."""
    gathering.take([By.ASPECT.key(group.label), *footing(group)])
    layout = gathering.settle()
    starts = {(group.track, group.km, group.direction, True)} | {
        (leg.track, leg.start, leg.direction, False)
        for route in gathering.found.values()
        if isinstance(route, Route) and group.label in route.aspects
        for leg in route.legs[1:]
    }
    mains = [
        main
        for track, start, direction, skip in starts
        if (chainage := layout.chainage(track))
        for main in gathering.next(By.MAIN.key(track, direction), chainage, start, direction, skip)
    ]
    gathering.take(
        name_key("signal_points", f"{main.place} {main.name}")
        for main in mains
        if isinstance(main, AtcGroup)
    )
    return layout


def take_surroundings(gathering: Gathering, group: AtcGroup) -> None:
    """Its targets, the groups and signals beside it, and the signal before a linking group."""
    track, direction = group.track, group.direction
    gathering.take([By.WIDE.key(track)])
    layout = take_targets(gathering, group)
    chainage, at = layout.chainage(track), layout.position(group)
    if chainage is None or at is None:
        return
    own = max(map(abs, offsets(group).values()), default=0)
    reach = millimetres(own + BETWEEN_GROUPS + NARROW)
    gathering.around(By.ATC.key(track), chainage, at - reach, at + reach)
    if group.kind == "HS":
        reach = millimetres(SIGNAL_PAST_GROUP)
        gathering.around(By.TRACK.key(track), chainage, at - reach, at + reach)
    for by in (By.MAIN, By.DISTANT) if group.kind == "LB" else ():
        gathering.next(by.key(track, direction), chainage, group.km, opposite(direction), True)
