"""An announced level transition: whether it leads to its border, and leaves time enough."""

from telegrams.derive.etcs.borders import LONGEST_ACK, SHORTEST_ACK
from telegrams.etcs.contents import distance, step
from telegrams.etcs.telegram import Packet
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.network.objects import Passing
from telegrams.network.path import Path
from telegrams.network.walking import straight_on
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import metres
from telegrams.proof.answers import Property
from telegrams.proof.etcs import claims
from telegrams.proof.etcs.line_facts import KMH
from telegrams.proof.etcs.scene import Scene, tenths
from telegrams.proof.etcs.state import METRE, Announcement, Heard

_LOOK_BEYOND = 5_000_000
"""How far past the announced place a border is still taken as the one that is meant."""


def announce(scene: Scene, heard: Heard, packet: Packet, level: str) -> None:
    earlier, length = scene.train.announced, distance(packet, "D_LEVELTR")
    border = scene.here + length
    ask = border - distance(packet, "L_ACKLEVELTR")
    new = Announcement(heard, packet, level, border, max(ask, scene.here), ask < scene.here)
    message = msg("Level {level} is announced in {metres} m.", level=level, metres=metres(length))
    scene.log("announcement", message, heard)
    if earlier:
        replaced(scene, earlier)
        if earlier.level == level and earlier.asked:
            new = earlier._replace(heard=heard, packet=packet, border=border)
    scene.train.announced = new
    if level != scene.train.level:
        _judge_lengths(scene, new)


def replaced(scene: Scene, earlier: Announcement) -> None:
    """It was right if its border lies on some other way."""
    if _leads_to_border(scene, earlier):
        scene.proven(_distance_claim(scene, earlier), earlier.heard.group)
        scene.proven(claims.CANCELLED, earlier.heard.group)
    else:
        missed(scene, earlier)


def carry_out(scene: Scene, announced: Announcement, border: Heard) -> None:
    group = announced.heard.group
    entering = announced.level == scene.line.own
    scene.proven(claims.ENTRY_ANNOUNCED if entering else claims.EXIT_ANNOUNCED, border.group)
    if abs(scene.here - announced.border) >= announced.rounding:
        length = distance(announced.packet, "D_LEVELTR") + scene.here - announced.border
        _misplaced(scene, announced, border.group, length)
        return
    scene.proven(_distance_claim(scene, announced), group)
    scene.proven(claims.CANCELLED, group)
    if announced.level != scene.train.level:
        _judge_time(scene, announced)


def missed(
    scene: Scene, announced: Announcement, sure: bool = True, onward: Path | None = None
) -> None:
    """No group orders the level where it was announced. `onward` leads past that place."""
    line, heard, packet = scene.line, announced.heard, announced.packet
    length, claim = distance(packet, "D_LEVELTR"), _distance_claim(scene, announced)
    if hidden := _hidden_border(scene, announced):
        message = msg(
            "A cover or a metal mass hides the border group {group}, so a train changes to level "
            "{level} on the announcement alone.",
            group=hidden.label,
            level=announced.level,
        )
        scene.breach(claims.CANCELLED, heard, packet, message, sure, onward)
    elif _leads_to_border(scene, announced):
        message = msg(
            "A train that turns off to track {track} meets neither the border nor an LTD, so "
            "after {metres} m it changes to level {level} all the same.",
            track=scene.heading.track,
            metres=metres(length),
            level=announced.level,
        )
        scene.breach(claims.CANCELLED, heard, packet, message, sure, onward)
    elif borders := _borders(scene, announced):
        nearest = min(borders, key=lambda each: abs(each.distance - length))
        _misplaced(scene, announced, nearest.item, nearest.distance, onward)
    elif not line.national:
        missing = msg(
            "No group marks the announced border, and only the national rules ask for one."
        )
        scene.not_judged(claim, heard.group, missing)
    elif line.adrift(line.ordering(announced.level), heard.group):
        message = msg(
            "No track or route of the plan shows the way to a border, so the announced distance "
            "cannot be judged."
        )
        scene.breach(claim, heard, packet, message, sure=False)
    else:
        message = msg(
            "The border is announced at {announced} m, but no group there orders the level.",
            announced=metres(length),
        )
        scene.breach(claim, heard, packet, message, onward=onward)


def leave(scene: Scene, kind: str | None) -> None:
    """The track ends at a node of this kind."""
    announced = scene.train.announced
    if announced is None or announced.level == scene.train.level:
        return
    if kind == "open end" and not _borders(scene, announced):
        missing = msg("The announced border lies beyond the end of the plan.")
        claim = _distance_claim(scene, announced)
        scene.not_judged(claim, announced.heard.group, missing, Severity.WARNING)
    else:
        onward = straight_on(scene.heading, announced.border + announced.rounding - scene.here)
        missed(scene, announced, kind != "buffer stop", onward)


def _distance_claim(scene: Scene, announced: Announcement) -> Property:
    return claims.ENTRY_DISTANCE if announced.level == scene.line.own else claims.EXIT_DISTANCE


def _time_claim(scene: Scene, announced: Announcement) -> Property:
    return claims.ENTRY_TIME if announced.level == scene.line.own else claims.EXIT_TIME


def _judge_time(scene: Scene, announced: Announcement) -> None:
    """At the border, for a train that has kept to each line speed in turn."""
    claim, group = _time_claim(scene, announced), announced.heard.group
    if announced.cut_short and scene.train.late:
        missing = msg("The route begins too near the border to judge the acknowledgement.")
        scene.not_judged(claim, group, missing)
    elif announced.seconds is None:
        message = msg("The track has no line speed here, so L_ACKLEVELTR cannot be judged.")
        scene.not_judged(claim, group, message, Severity.WARNING)
    elif round(announced.seconds, 6) <= SHORTEST_ACK:
        _wrong_time(scene, announced, announced.seconds)
    else:
        scene.proven(claim, group)


def _judge_lengths(scene: Scene, announced: Announcement) -> None:
    """No length may be too long at the highest line speed on it, nor too short for a train that
    takes a later level of the list."""
    heard, packet = announced.heard, announced.packet
    whole = distance(packet, "D_LEVELTR")
    network, slack = scene.line.network, announced.rounding
    for way in scene.ahead(heard, packet, whole):
        near_end = network.etcs_groups.near(way.end, slack, slack)
        if way.length < whole or not any(_is_border(scene, announced, e) for e in near_end):
            continue
        for raw in packet.values("L_ACKLEVELTR"):
            length = raw * step(packet)
            if top := network.profiles.top_speed(way.part(max(whole - length, 0))):
                seconds = round(length * KMH / METRE / float(top), 6)
                shorter = raw < packet.value("L_ACKLEVELTR")
                if seconds >= LONGEST_ACK or (shorter and seconds <= SHORTEST_ACK):
                    _wrong_time(scene, announced, seconds)


def _wrong_time(scene: Scene, announced: Announcement, seconds: float) -> None:
    message = msg(
        "At line speed the driver has {seconds} s to acknowledge. It must be more than 8 s and "
        "less than 25 s.",
        seconds=tenths(seconds),
    )
    scene.breach(_time_claim(scene, announced), announced.heard, announced.packet, message)


def _is_border(scene: Scene, announced: Announcement, stop: Passing[EtcsGroup]) -> bool:
    return announced.level in scene.line.orders(stop.item, stop.direction)


def _borders(scene: Scene, announced: Announcement) -> list[Passing[EtcsGroup]]:
    """The first on each way from the announcing group."""
    network, heard = scene.line.network, announced.heard
    reach = distance(announced.packet, "D_LEVELTR") + _LOOK_BEYOND
    start = network.heading(heard.group, heard.direction)
    return network.etcs_groups.first(start, lambda e: _is_border(scene, announced, e), reach)


def _hidden_border(scene: Scene, announced: Announcement) -> EtcsGroup | None:
    """The border group that the train has passed without reading it."""
    ignored = announced.ignored
    if ignored and announced.level in scene.line.orders(ignored.group, ignored.direction):
        return ignored.group
    return None


def _leads_to_border(scene: Scene, announced: Announcement) -> bool:
    """A group that has no telegrams is given the benefit of the doubt."""
    line, heard = scene.line, announced.heard
    length, slack = distance(announced.packet, "D_LEVELTR"), announced.rounding
    start = line.network.heading(heard.group, heard.direction)
    return any(
        abs(each.distance - length) < slack
        and (_is_border(scene, announced, each) or not line.passages(each.item, each.direction))
        for each in line.network.etcs_groups.within(start, length + slack)
    )


def _misplaced(
    scene: Scene,
    announced: Announcement,
    border: EtcsGroup,
    length: int,
    onward: Path | None = None,
) -> None:
    message = msg(
        "The border is announced at {announced} m, but {group} lies {length} m ahead.",
        announced=metres(distance(announced.packet, "D_LEVELTR")),
        group=border.label,
        length=metres(length),
    )
    claim = _distance_claim(scene, announced)
    scene.breach(claim, announced.heard, announced.packet, message, onward=onward)
