"""Packets 21, 27, 65 and 66: what they allow, against the track and the room to brake.

A packet is judged whatever the train's level, since a train in another level may read it too.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import floor
from typing import NamedTuple

from telegrams.etcs.contents import PacketArea, areas, distance, step
from telegrams.etcs.telegram import Packet
from telegrams.messages import Message, msg
from telegrams.network.path import Path
from telegrams.network.profiles import ProfilePiece
from telegrams.network.walking import straight_on
from telegrams.plan.km import metres
from telegrams.proof.answers import Property
from telegrams.proof.etcs import claims
from telegrams.proof.etcs.braking import BrakingApproach
from telegrams.proof.etcs.line_facts import KMH
from telegrams.proof.etcs.scene import Scene, tenths
from telegrams.proof.etcs.state import ENDLESS, METRE, Gradient, Heard, SpeedLimit
from telegrams.proof.etcs.track_data import SPEED_UNIT

_END_OF_SPEEDS, _END_OF_GRADIENTS, _NOT_REVOCABLE = 127, 255, 255
SAME_PLACE = 10 * METRE
"""A limit that is told again this near where the train has it is the same one."""

_OPEN_PROFILE = 3_000_000
"""How far a profile without an end mark is followed beyond its last step."""


class ProfileStep(NamedTuple):
    """Of a profile, from the group."""

    start: int
    end: int
    values: dict[str, int]


def in_level_1(scene: Scene) -> bool:
    return scene.train.level == "L1" and scene.train.mode == "FS"


def speed_steps(packet: Packet) -> list[ProfileStep]:
    return _steps(areas(packet, "D_STATIC"), "V_STATIC", _END_OF_SPEEDS)


def profile(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 27."""
    steps, slack = speed_steps(packet), step(packet)
    profiles, by_category = scene.line.network.profiles, _category_speeds(packet)
    for way in _ways(scene, heard, packet, steps, claims.SPEEDS):
        slowest, fastest = profiles.speeds(way, "slowest"), profiles.speeds(way, "fastest")
        _note_gaps(scene, claims.SPEEDS, heard, way, slowest)
        before = None
        for each, special in zip(steps, by_category, strict=False):
            speed = each.values["V_STATIC"] * SPEED_UNIT
            for given, pieces in ((speed, slowest), (special, fastest)):
                judge_speed(scene, heard, packet, way, given, overlapping(pieces, each, slack))
            own = min((p.value for p in overlapping(fastest, each, 0)), default=None)
            news = own is None or speed < floor(own / SPEED_UNIT) * SPEED_UNIT
            if news and (before is None or speed < before):
                judge_room(scene, heard, packet, way, each.start, speed)
            before = speed
        _judge_tails(scene, heard, packet, way, steps, slowest)
    if in_level_1(scene):
        train = scene.train
        new = (
            SpeedLimit(scene.here + a, b - a, values["V_STATIC"] * SPEED_UNIT, 27, heard)
            for a, b, values in steps
        )
        train.limits = (*(each for each in train.limits if each.packet != 27), *new)


def gradients(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 21."""
    steps = _steps(areas(packet, "D_GRADIENT"), "G_A", _END_OF_GRADIENTS)
    given = [each.values["G_A"] * (1 if each.values["Q_GDIR"] else -1) for each in steps]
    for way in _ways(scene, heard, packet, steps, claims.GRADIENTS):
        pieces = scene.line.network.profiles.gradients(way)
        _note_gaps(scene, claims.GRADIENTS, heard, way, pieces)
        for each, per_mille in zip(steps, given, strict=True):
            for piece in overlapping(pieces, each, step(packet)):
                if per_mille > piece.value:
                    message = msg(
                        "Packet 21 gives {given} ‰ from {metres} m ahead, where the track has "
                        "{real} ‰. The train brakes too late.",
                        given=per_mille,
                        metres=metres(piece.start),
                        real=piece.value + 0,
                    )
                    scene.breach(claims.GRADIENTS, heard, packet, message, onward=way)
    if in_level_1(scene):
        places = (scene.here + each.start for each in steps)
        scene.train.gradients = tuple(map(Gradient, places, given))
        message = msg("The gradients ahead are {gradients} ‰.", gradients=tuple(given))
        scene.log("gradient", message, heard)


def restrict(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 65."""
    train, ahead = scene.train, distance(packet, "D_TSR")
    number, speed = packet.value("NID_TSR"), packet.value("V_TSR") * SPEED_UNIT
    new = SpeedLimit(scene.here + ahead, distance(packet, "L_TSR"), speed, 65, heard, number)
    typed = scene.line.by_hand(heard, packet)
    if (heard, packet) not in scene.roomy:
        ways = list(scene.ahead(heard, packet, ahead + new.length))
        answers = [judge_room(scene, heard, packet, way, ahead, speed) for way in ways]
        if all(answers):
            scene.roomy.add((heard, packet))
        for way in ways if typed else ():
            _judge_use(scene, packet, way, new)
    replaced = [e for e in train.limits if e.nid_tsr == number != _NOT_REVOCABLE]
    for old in replaced if typed else ():
        starts_by = max(old.at, scene.here) + SAME_PLACE
        if new.speed > old.speed or new.at > starts_by or new.end < old.end - SAME_PLACE:
            message = msg(
                "It has the NID_TSR of the restriction to {speed} km/h from {group}, and so "
                "replaces that {metres} m before the train is past it.",
                speed=old.speed,
                group=old.heard.group.label,
                metres=metres(old.end - scene.here),
            )
            if _lies_here(scene, old):
                scene.breach(claims.RESTRICTION, heard, packet, message)
    scene.proven(claims.RESTRICTION, heard.group)
    kept = (
        e for e in train.limits if e not in replaced and (e[:4], e.nid_tsr) != (new[:4], number)
    )
    train.limits = (*kept, new)
    message = msg(
        "A restriction to {speed} km/h begins in {metres} m.", speed=speed, metres=metres(ahead)
    )
    scene.log("restriction", message, heard)


def judge_refused(scene: Scene, heard: Heard, packet: Packet) -> None:
    """A packet 65 that the train does not take."""
    train = scene.train
    if train.shown_mode == "SN" and train.confirmed and scene.line.by_hand(heard, packet):
        message = msg(
            "{train} runs in level NTC here and ignores packet 65, so nothing slows it.",
            train=scene.who,
        )
        scene.breach(claims.RESTRICTION, heard, packet, message, sure=False)


def judge_forgotten(scene: Scene) -> None:
    """On the change to level NTC. What was meant for another branch is not missed here."""
    for limit in scene.train.limits:
        if limit.packet == 65 and limit.end > scene.here + SAME_PLACE and _lies_here(scene, limit):
            packet = next(e for e in limit.heard.of(65) if e.value("NID_TSR") == limit.nid_tsr)
            if scene.line.by_hand(limit.heard, packet):
                message = msg(
                    "The restriction ends {metres} m beyond the change to level NTC, where the "
                    "train forgets it.",
                    metres=metres(limit.end - scene.here),
                )
                scene.breach(claims.RESTRICTION, limit.heard, packet, message, sure=False)


def revoke(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 66."""
    train, number = scene.train, packet.value("NID_TSR")
    revoked = [e for e in train.limits if e.nid_tsr == number != _NOT_REVOCABLE]
    for old in (each for each in revoked if _lies_here(scene, each)):
        message = msg(
            "It revokes the restriction to {speed} km/h from {group}, {metres} m before the train "
            "is past it.",
            speed=old.speed,
            group=old.heard.group.label,
            metres=metres(old.end - scene.here),
        )
        scene.breach(claims.RESTRICTION, heard, packet, message, sure=False)
    train.limits = tuple(each for each in train.limits if each not in revoked)
    scene.log("restriction", msg("Restriction {number} is revoked.", number=number), heard)


def run(scene: Scene) -> None:
    """Forget what lies behind."""
    train = scene.train
    if any(each.end <= scene.here for each in train.limits):
        train.limits = tuple(each for each in train.limits if each.end > scene.here)


def overlapping(
    pieces: list[ProfilePiece], part: ProfileStep, slack: int
) -> Iterator[ProfilePiece]:
    """Cut to the step. What they share by less than the packet's own unit does not count."""
    for start, end, value in pieces:
        near, far = max(start, part.start), min(end, part.end)
        if far - near >= max(slack, 1):
            yield ProfilePiece(near, far, value)


def judge_speed(
    scene: Scene,
    heard: Heard,
    packet: Packet,
    way: Path,
    speed: int,
    pieces: Iterator[ProfilePiece],
) -> None:
    if lower := next((each for each in pieces if each.value < speed), None):
        message = msg(
            "Packet {number} allows {speed} km/h from {metres} m ahead, where the track allows "
            "{real} km/h.",
            number=packet.number,
            speed=speed,
            metres=metres(lower.start),
            real=lower.value,
        )
        scene.breach(claims.SPEEDS, heard, packet, message, onward=way)


def judge_room(
    scene: Scene, heard: Heard, packet: Packet, way: Path, ahead: int, speed: int, beyond: int = 0
) -> bool:
    """Whether every train can slow to the speed by then, from as fast as it may run here.

    Returns true if the answer does not depend on the limits that the train has on board.
    """
    if way.length < ahead:
        return True
    profiles = scene.line.network.profiles
    pieces, slopes = profiles.speeds(way, "fastest"), profiles.gradients(way)
    if not pieces or pieces[0].start:
        scene.not_judged(claims.BRAKING, heard.group, msg("The track has no line speed."))
        return True
    if not slopes:
        scene.not_judged(claims.BRAKING, heard.group, msg("The track has no gradients."))
    scene.proven(claims.BRAKING, heard.group)
    target = SpeedLimit(ahead, 0, speed, packet.number, heard, None, beyond)
    known = [(a, b, float(value)) for a, b, value in pieces]
    if not any(_short_of_room(scene, target, known, slopes)):
        return True
    known += [(e.at - scene.here, e.end - scene.here, e.speed) for e in scene.train.limits]
    for approach, fastest in _short_of_room(scene, target, known, slopes):
        sure = approach.distance(fastest, "ebi") * METRE > ahead and not scene.train.standing
        name, needed = approach.train.name, approach.distance(fastest)
        message = _no_room(packet, speed, ahead, name, fastest, needed)
        scene.breach(claims.BRAKING, heard, packet, message, sure, way, name)
    return False


def _short_of_room(
    scene: Scene,
    target: SpeedLimit,
    known: list[tuple[int, int, float]],
    slopes: list[ProfilePiece],
) -> Iterator[tuple[BrakingApproach, float]]:
    """Each train that is, with its speed here. `known` are the limits that it brakes for anyway."""
    ahead, factors = target.at, scene.line.factors
    if any(a - SAME_PLACE <= ahead < b and kmh <= target.speed for a, b, kmh in known):
        return

    def towards(at: int) -> list[tuple[float, float, float]]:
        return [((at - a) / METRE, (at - b) / METRE, float(value)) for a, b, value in slopes]

    for train in scene.trains:
        beyond = target.beyond / METRE
        approach = BrakingApproach(train, factors, target.speed / KMH, towards(ahead), beyond)
        fastest = min([float(train.top_speed), *(kmh for a, _, kmh in known if a <= 0)]) / KMH
        if approach.distance(fastest) * METRE <= ahead:
            continue
        for at, _, kmh in known:
            if at > 0 and kmh / KMH < fastest:
                earlier = BrakingApproach(train, factors, kmh / KMH, towards(at))
                fastest = min(fastest, earlier.speed(at / METRE))
        if approach.distance(fastest) * METRE > ahead:
            yield approach, fastest


def _lies_here(scene: Scene, limit: SpeedLimit) -> bool:
    """A restriction is taken to be meant for the way straight on from its group."""
    start = scene.line.network.heading(limit.heard.group, limit.heard.direction)
    reach = max(
        (distance(e, "D_TSR") + distance(e, "L_TSR") for e in limit.heard.of(65)), default=0
    )
    return bool(start and straight_on(start, reach).distance_to(scene.heading) is not None)


def _no_room(
    packet: Packet, speed: int, ahead: int, train: str, fastest: float, needed: float
) -> Message:
    return msg(
        "Packet {number} demands {speed} km/h after {metres} m. The train {train} may pass the "
        "group at {passing} km/h, and then needs {needed} m.",
        number=packet.number,
        speed=speed,
        metres=metres(ahead),
        train=train,
        passing=round(fastest * KMH),
        needed=tenths(min(needed, 999_999)),
    )


def _judge_use(scene: Scene, packet: Packet, way: Path, new: SpeedLimit) -> None:
    """On a branch, a restriction that is meant for the straight track may well be idle."""
    ahead = new.at - scene.here
    if not new.length:
        message = msg("L_TSR is 0, so the restriction covers no track.")
        scene.breach(claims.SPEEDS, new.heard, packet, message, False, way)
        return
    if way.turns or way.length <= ahead:
        return
    part = ProfileStep(ahead, ahead + new.length, {})
    pieces = overlapping(scene.line.network.profiles.speeds(way, "fastest"), part, 0)
    highest = max((each.value for each in pieces), default=None)
    if highest is None:
        scene.not_judged(claims.SPEEDS, new.heard.group, msg("The track has no line speed."))
    elif new.speed > highest:
        message = msg(
            "The restriction to {speed} km/h restricts nothing: the track allows {real} km/h.",
            speed=new.speed,
            real=highest,
        )
        scene.breach(claims.SPEEDS, new.heard, packet, message, False, way)
    else:
        scene.proven(claims.SPEEDS, new.heard.group)


def _judge_tails(
    scene: Scene,
    heard: Heard,
    packet: Packet,
    way: Path,
    steps: list[ProfileStep],
    pieces: list[ProfilePiece],
) -> None:
    """With Q_FRONT 1, a speed ends as soon as the front is past it."""
    for one, following in pairwise(steps):
        speed = following.values["V_STATIC"] * SPEED_UNIT
        last = [each.value for each in overlapping(pieces, one, 0)][-1:]
        if one.values["Q_FRONT"] and last and last[0] < speed:
            message = msg(
                "Q_FRONT lets the train run at {speed} km/h while its tail is where the track "
                "allows {real} km/h.",
                speed=speed,
                real=last[0],
            )
            scene.breach(claims.SPEEDS, heard, packet, message, False, way)


def _steps(found: list[PacketArea], name: str, mark: int) -> list[ProfileStep]:
    ends = [*(each.start for each in found[1:]), ENDLESS]
    steps = []
    for (start, _, values), end in zip(found, ends, strict=True):
        if values[name] == mark:
            break
        steps.append(ProfileStep(start, end, values))
    return steps


def _category_speeds(packet: Packet) -> list[int]:
    """For each step of packet 27, the highest km/h that it gives a train category."""
    highest: list[int] = []
    for name, raw in packet.fields:
        if name == "D_STATIC":
            highest.append(0)
        elif name == "V_DIFF" and isinstance(raw, int):
            highest[-1] = max(highest[-1], raw * SPEED_UNIT)
    return highest


def _ways(
    scene: Scene, heard: Heard, packet: Packet, steps: list[ProfileStep], claim: Property
) -> Iterator[Path]:
    if not steps:
        return
    length = steps[-1].end
    if length == ENDLESS:
        missing = msg("The profile has no end, and is followed only 3 km beyond its last step.")
        scene.not_judged(claim, heard.group, missing)
        length = steps[-1].start + _OPEN_PROFILE
    yield from scene.ahead(heard, packet, length)


def _note_gaps(
    scene: Scene, claim: Property, heard: Heard, way: Path, pieces: list[ProfilePiece]
) -> None:
    if sum(each.end - each.start for each in pieces) >= way.length:
        scene.proven(claim, heard.group)
    elif claim is claims.SPEEDS:
        scene.not_judged(claim, heard.group, msg("The track has no line speed."))
    else:
        scene.not_judged(claim, heard.group, msg("The track has no gradients."))
