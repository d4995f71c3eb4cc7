"""Packet 12: where the authority ends, how fast it lets a train run, and its timer."""

from decimal import Decimal

from telegrams.etcs.contents import authority_length, step
from telegrams.etcs.telegram import Packet
from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.network.objects import Passing
from telegrams.network.path import Path
from telegrams.plan.km import metres, millimetres
from telegrams.plan.signals import SignalPoint
from telegrams.proof.etcs import claims, speeds
from telegrams.proof.etcs.line_facts import KMH
from telegrams.proof.etcs.scene import Scene
from telegrams.proof.etcs.state import ENDLESS, METRE, Heard, SpeedLimit
from telegrams.proof.etcs.track_data import SPEED_UNIT

_UNLIMITED = 1023
_CALCULATED = 126
"""From this value on, a release speed is no figure."""
_OWN_SIGNAL = 100_000
"""A signal point this near the group, or before the timer starts, is where the route begins."""
_CRAWL, _GRACE = 15, 60
"""Km/h and seconds. A timer that lets a train be slower than this is no normal running time."""


def authority(scene: Scene, heard: Heard, packet: Packet) -> None:
    train = scene.train
    speed, length = packet.value("V_MAIN") * SPEED_UNIT, authority_length(packet)
    if not speed:
        if train.level == "L1" and train.mode != "SH":
            scene.trip(heard, msg("Packet 12 says stop."))
        return
    target = packet.value("V_EMA") * SPEED_UNIT
    beyond = max([0, *packet.values("D_DP"), *packet.values("D_OL")]) * step(packet)
    for way in scene.ahead(heard, packet, length + max(step(packet), METRE)):
        _judge_end(scene, heard, packet, way, length, beyond)
        _judge_main_speed(scene, heard, packet, way, speeds.ProfileStep(0, length, {}))
        speeds.judge_room(scene, heard, packet, way, length, target, beyond)
        _judge_timer(scene, heard, packet, way, length)
    if speeds.in_level_1(scene):
        train.limits = (
            *(each for each in train.limits if each.packet != 12),
            SpeedLimit(scene.here, ENDLESS, speed, 12, heard),
            SpeedLimit(scene.here + length, ENDLESS, target, 12, heard, None, beyond),
        )
        message = msg(
            "An authority for {metres} m at {speed} km/h.", metres=metres(length), speed=speed
        )
        scene.log("authority", message, heard)


def _timed(packet: Packet, length: int) -> tuple[int, int] | None:
    """Where the timer of the last section starts, and its seconds."""
    for seconds in packet.values("T_ENDTIMER"):
        if seconds != _UNLIMITED:
            return max(length - packet.value("D_ENDTIMERSTARTLOC") * step(packet), 0), seconds
    return None


def _judge_end(
    scene: Scene, heard: Heard, packet: Packet, way: Path, length: int, beyond: int
) -> None:
    """The length is rounded down, so the signal point lies less than one unit further on."""
    line, node = scene.line, way.end_node

    def breach(message: Message, sure: bool = True) -> None:
        scene.breach(claims.AUTHORITY, heard, packet, message, sure, way)

    begins = max((_timed(packet, length) or (0, 0))[0] + step(packet), _OWN_SIGNAL)
    points = [e for e in line.network.signal_points.on(way) if e.item.direction == e.direction]
    passed = [each for each in points if begins < each.distance < length]
    end = next((each for each in points if each.distance >= length), None)
    if passed:
        message = msg(
            "The authority ends {metres} m beyond {point}, so a train passes it whatever lies "
            "ahead.",
            metres=metres(length - passed[0].distance),
            point=passed[0].item.label,
        )
        breach(message)
    elif end:
        _judge_protection(scene, heard, packet, way, end, length + beyond - end.distance)
    elif node and node.kind == "buffer stop":
        if length + beyond > way.length:
            over = metres(length + beyond - way.length)
            breach(msg("The authority reaches {metres} m beyond a buffer stop.", metres=over))
    elif way.length < length or not line.plan.signal_points:
        missing = msg("The plan has no signal points where the authority ends.")
        scene.not_judged(claims.AUTHORITY, heard.group, missing, Severity.WARNING)
    else:
        breach(
            msg("The authority ends after {metres} m, at no signal point.", metres=metres(length))
        )
    scene.proven(claims.AUTHORITY, heard.group)


def _judge_protection(
    scene: Scene, heard: Heard, packet: Packet, way: Path, end: Passing[SignalPoint], past: int
) -> None:
    """`past` is how far beyond the signal point the train is supervised."""
    point, protection = end.item, end.item.protection
    danger = protection.danger_point if protection else None
    release = (protection.release_speed if protection else None) or 0
    given = [*packet.values("V_RELEASEDP"), *packet.values("V_RELEASEOL")]
    highest = max((raw * SPEED_UNIT for raw in given if raw < _CALCULATED), default=0)
    sure = True
    if past > millimetres(danger or Decimal(0)):
        message = msg(
            "The train is supervised up to {metres} m beyond {point}, which has its danger point "
            "at {danger} m.",
            metres=metres(past),
            point=point.label,
            danger=danger or 0,
        )
    elif highest > release:
        message = msg(
            "The release speed is {speed} km/h, and {point} allows {release} km/h.",
            speed=highest,
            point=point.label,
            release=release,
        )
    elif packet.value("V_EMA"):
        message = msg("V_EMA lets a train pass {point} without stopping.", point=point.label)
    elif danger is None or (danger and not packet.value("Q_DANGERPOINT")):
        message = msg("The authority to {point} has no danger point.", point=point.label)
        sure = False
    else:
        return
    scene.breach(claims.AUTHORITY, heard, packet, message, sure, way)


def _judge_main_speed(
    scene: Scene, heard: Heard, packet: Packet, way: Path, whole: speeds.ProfileStep
) -> None:
    """With a packet 27, V_MAIN need only keep to the highest speed on the way."""
    pieces = list(speeds.overlapping(scene.line.network.profiles.speeds(way, "fastest"), whole, 1))
    if not pieces:
        scene.not_judged(claims.SPEEDS, heard.group, msg("The track has no line speed."))
        return
    if heard.of(27) or any(each.packet == 27 for each in scene.train.limits):
        pieces = [max(pieces, key=lambda each: each.value)]
    scene.proven(claims.SPEEDS, heard.group)
    speeds.judge_speed(scene, heard, packet, way, packet.value("V_MAIN") * SPEED_UNIT, iter(pieces))


def _judge_timer(scene: Scene, heard: Heard, packet: Packet, way: Path, length: int) -> None:
    """For the fastest train, which also has to brake at the end."""
    if (timed := _timed(packet, length)) is None:
        return
    (start, seconds), train = timed, scene.line.trains[0]
    pieces = scene.line.network.profiles.speeds(way, "fastest")
    part = list(speeds.overlapping(pieces, speeds.ProfileStep(start, length, {}), 1))
    if not part or sum(each.end - each.start for each in part) < length - start:
        scene.not_judged(claims.TIMER, heard.group, msg("The track has no line speed."))
        return
    top = min(packet.value("V_MAIN") * SPEED_UNIT, float(train.top_speed))
    running = [((b - a) / METRE, min(float(value), top) / KMH) for a, b, value in part]
    braking = float(train.braking)
    last = min(running[-1][1], (2 * braking * (length - start) / METRE) ** 0.5)
    least = sum(run / speed for run, speed in running) + last / (2 * braking)
    if seconds < least:
        message = msg(
            "The timer gives {seconds} s for {metres} m, and the fastest train needs {needed} s.",
            seconds=seconds,
            metres=metres(length - start),
            needed=round(least),
        )
    elif seconds > (length - start) / METRE / _CRAWL * KMH + _GRACE:
        message = msg(
            "The timer gives {seconds} s for {metres} m, far more than the normal running time.",
            seconds=seconds,
            metres=metres(length - start),
        )
    else:
        scene.proven(claims.TIMER, heard.group)
        return
    scene.breach(claims.TIMER, heard, packet, message, False, way)
