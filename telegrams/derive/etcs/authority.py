"""The level 1 movement authority of a PSA_LTO on a short track (8.1.2.2)."""

from bisect import bisect_left
from collections.abc import Sequence
from math import floor

from telegrams.derive.etcs.orders import METRE, Content, Pairs, Scale, Underivable, listed, naming
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.messages import Refusal, msg
from telegrams.network.path import Path
from telegrams.network.typed_routes import drivable
from telegrams.network.walking import straight_on, ways
from telegrams.plan.etcs import EtcsGroup, Role
from telegrams.plan.km import metres, millimetres
from telegrams.plan.signals import Protection

CLAUSE = "0630/8.1.2.2"

_UNLIMITED = 1023
_END_OF_GRADIENTS, _END_OF_SPEEDS = 255, 127
_TOP_SPEED = 120
_SERVICE_BRAKE = 1

Pieces = Sequence[tuple[int, int, int]]


def stop_order() -> Content:
    fields = (("Q_SCALE", 1), *_section(0, 0), ("Q_ENDTIMER", 0), *_ending(()))
    return Content(12, fields, CLAUSE, msg("Stops the train at the border of the PSA"))


def authority(site: IndexedPlan, group: EtcsGroup, role: Role) -> list[Content]:
    """Packets 12, 21 and 27, and 5 if the route has linked groups."""
    assert role.timer_seconds is not None
    if not 0 < role.timer_seconds < _UNLIMITED:
        raise Underivable(CLAUSE, msg("The timer must be 1 to 1022 s."), "timer_seconds")
    way, timed = _way(site, group, role)
    protection = _protection(site, way)
    beyond = millimetres(protection.danger_point or 0) if protection else 0
    scale = Scale.fitting(way.length + beyond)
    speeds, gradients = _profiles(site, way, beyond)
    main = max((speed for start, _, speed in speeds if start < way.length), default=0)
    length = scale.down(way.length)
    if not main or not length:
        message = msg("The route is too short or too slow for a movement authority.")
        raise Underivable(CLAUSE, message, "route")
    danger: Pairs = ()
    if protection and (protection.danger_point, protection.release_speed) != (None, None):
        release = (protection.release_speed or 0) // 5
        if release > _TOP_SPEED:
            raise Underivable(CLAUSE, msg("The release speed is above 600 km/h."), "route")
        danger = (("D_DP", scale.down(beyond)), ("V_RELEASEDP", release))
    timer = (
        ("Q_ENDTIMER", 1),
        ("T_ENDTIMER", role.timer_seconds),
        ("D_ENDTIMERSTARTLOC", _timer_start(site, group, scale, length, timed)),
    )
    fields = (scale.field, *_section(main, length), *timer, *_ending(danger))
    return [
        Content(12, fields, CLAUSE, msg("Authority along {route}", route=role.route or "")),
        _gradients(gradients, scale),
        _speeds(speeds, scale),
        *_linking(site, group, way, scale),
    ]


def _timer_start(site: IndexedPlan, group: EtcsGroup, scale: Scale, length: int, timed: int) -> int:
    """Back from the end of the authority: to where the route begins, but never so far that the
    train's front may have passed it, since the timer then counts as run out (026 3.8.4.1.3)."""
    lead = site.front_beyond(group)
    if length <= scale.up(lead):
        message = msg(
            "The route must end more than {metres} m beyond the group, or its timer would start "
            "behind the train's front.",
            metres=metres(lead),
        )
        raise Underivable(f"{CLAUSE}:timer", message, "route")
    return min(scale.up(timed), length - scale.up(lead))


def _section(main: int, length: int) -> Pairs:
    speeds = (("V_MAIN", main), ("V_EMA", 0), ("T_EMA", _UNLIMITED))
    return (*speeds, ("N_ITER", 0), ("L_ENDSECTION", length), ("Q_SECTIONTIMER", 0))


def _ending(danger_point: Pairs) -> Pairs:
    return (("Q_DANGERPOINT", int(bool(danger_point))), *danger_point, ("Q_OVERLAP", 0))


def _way(site: IndexedPlan, group: EtcsGroup, role: Role) -> tuple[Path, int]:
    """From the group to the end of its route, and how much of that is the route itself."""
    whole = drivable(site.network, site.layout.routes.get(role.route or ""))
    if whole is None:
        message = msg("The plan has no unbroken route called “{name}”.", name=role.route or "")
        raise Underivable(CLAUSE, message, "route")
    start = site.network.heading(group, role.inbound)
    if start and (way := whole.onward_from(start)):
        return way, way.length
    if start and (lead := site.network.offset(start, whole.start)) and lead > 0:
        behind = straight_on(whole.start.turned(), lead)
        return behind.backwards().then(whole), whole.length
    message = msg("The route must begin on the group's track and lead inbound from the group.")
    raise Underivable(CLAUSE, message, "route")


def _protection(site: IndexedPlan, way: Path) -> Protection | None:
    at_end = site.network.signal_points.near(way.end, 0, 0)
    return next((p.protection for _, p, direction in at_end if p.direction == direction), None)


def _profiles(site: IndexedPlan, way: Path, beyond: int) -> tuple[Pieces, Pieces]:
    """Speeds in steps of 5 km/h and gradients in whole per mille, both rounded down.

    They reach to the danger point. Where several ways lead there, they overlap.
    """
    profiles = site.network.profiles
    speeds, gradients = [], []
    try:
        for onward in ways(way.end, beyond):
            if onward.length < beyond:
                raise Refusal(msg("The track ends before the danger point."))
            whole = way.then(onward)
            speeds += [(a, b, floor(v / 5)) for a, b, v in profiles.all_speeds(whole)]
            gradients += [(a, b, floor(v)) for a, b, v in profiles.all_gradients(whole)]
    except Refusal as refusal:
        raise Underivable(CLAUSE, refusal.message, "route") from None
    if any(speed > _TOP_SPEED for _, _, speed in speeds) or any(
        abs(gradient) >= _END_OF_GRADIENTS for _, _, gradient in gradients
    ):
        message = msg("The route has a speed above 600 km/h or a gradient above 254 per mille.")
        raise Underivable(CLAUSE, message, "route")
    return speeds, gradients


def _steps(pieces: Pieces, scale: Scale) -> tuple[list[tuple[int, int]], int]:
    """Each change as (distance from the one before, value), and the distance on to the end.

    Where two pieces share a unit of the scale, the lower value holds.
    """
    edges = sorted({f(at) for a, b, _ in pieces for at in (a, b) for f in (scale.down, scale.up)})
    lowest: dict[int, int] = {}
    for start, end, value in pieces:
        first, last = bisect_left(edges, scale.down(start)), bisect_left(edges, scale.up(end))
        for edge in edges[first:last]:
            lowest[edge] = min(value, lowest.get(edge, value))
    steps: list[tuple[int, int]] = []
    at = 0
    for edge, value in sorted(lowest.items()):
        if not steps or steps[-1][1] != value:
            steps.append((edge - at, value))
            at = edge
    return steps, edges[-1] - at


def _gradients(pieces: Pieces, scale: Scale) -> Content:
    steps, rest = _steps(pieces, scale)
    elements = [
        (("D_GRADIENT", distance), ("Q_GDIR", int(value >= 0)), ("G_A", abs(value)))
        for distance, value in (*steps, (rest, -_END_OF_GRADIENTS))
    ]
    return Content(21, (scale.field, *listed(elements)), CLAUSE, msg("The route's gradients"))


def _speeds(pieces: Pieces, scale: Scale) -> Content:
    steps, rest = _steps(pieces, scale)
    elements = [
        (("D_STATIC", distance), ("V_STATIC", value), ("Q_FRONT", 0), ("N_ITER", 0))
        for distance, value in (*steps, (rest, _END_OF_SPEEDS))
    ]
    return Content(27, (scale.field, *listed(elements)), CLAUSE, msg("The route's speeds"))


def _linking(site: IndexedPlan, sender: EtcsGroup, way: Path, scale: Scale) -> list[Content]:
    """A link is rounded up: the train then takes the end of authority to be nearer, not farther."""
    links = []
    at, previous = 0, sender
    for passing in site.network.etcs_groups.on(way):
        group = passing.item
        if passing.distance and group.linked:
            # The second balise stands in for the first, so the window must hold both.
            spread = group.gap + -passing.distance % scale.unit
            links.append(
                (
                    ("D_LINK", scale.up(passing.distance) - at),
                    *naming(site.etcs, group, previous),
                    ("Q_LINKORIENTATION", int(group.direction == passing.direction)),
                    ("Q_LINKREACTION", _SERVICE_BRAKE),
                    ("Q_LOCACC", max(site.tolerance, -(-spread // METRE))),
                )
            )
            at, previous = scale.up(passing.distance), group
    if not links:
        return []
    return [Content(5, (scale.field, *listed(links)), CLAUSE, msg("Links the route's groups"))]
