"""Level transitions: announced, immediate, conditional, and ordered by the RBC."""

from functools import lru_cache

from telegrams.derive.etcs.orders import BOTH
from telegrams.etcs.contents import immediate, levels
from telegrams.etcs.telegram import Packet
from telegrams.findings import Remark, Severity
from telegrams.messages import Message, msg
from telegrams.network.path import Stretch
from telegrams.plan.atc import AtcGroup
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import sign
from telegrams.proof.etcs import announcements, claims, radio, speeds, track_data
from telegrams.proof.etcs.line_facts import LineFacts, first_level, plain_level
from telegrams.proof.etcs.scene import Scene
from telegrams.proof.etcs.state import RADIO_LEVELS, Exit, Heard

_AT_THE_BORDER = 100_000
"""A main signal this near a border group may stand on either side of it."""


def level_before(line: LineFacts, heard: Heard) -> str | None:
    """The level of the track before a group, as far as the group shows it."""
    if heard.has_role("PSA_RE") or heard.leaves_psa:
        return "L0"
    for packet in heard.of(41):
        level = first_level(packet)
        if immediate(packet) and line.resets(heard, level):
            return level
        return line.other if level == line.own else line.own
    for packet in heard.of(46):
        return line.own if line.own in _listed(packet) else first_level(packet)
    return line.own if heard.of(131) else None


def order(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 41."""
    train, level = scene.train, first_level(packet)
    train.awaits_rbc = False
    if not immediate(packet):
        announcements.announce(scene, heard, packet, level)
        return
    earlier, train.announced = train.announced, None
    changes, resets = level != train.level, scene.line.resets(heard, level)
    if earlier and earlier.level == level and not resets:
        announcements.carry_out(scene, earlier, heard)
    elif earlier:
        scene.log("announcement", msg("The announcement is cancelled."), heard)
        announcements.replaced(scene, earlier)
    if resets and changes and train.confirmed:
        message = msg(
            "{train} runs in level {was}, and the reset switches it to {level}.",
            train=scene.who,
            was=train.level or "",
            level=level,
        )
        scene.breach(claims.RESET, heard, packet, message)
    elif resets:
        scene.proven(claims.RESET, heard.group)
    elif changes and not (earlier and earlier.level == level):
        _unannounced(scene, heard, packet, level)
    if changes:
        _cross(scene, heard, packet, level, judged=not resets)
    train.confirmed = not (resets and changes)
    scene.proven(claims.LEVEL, heard.group)


def condition(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 46 has no effect while a transition is announced."""
    train, listed = scene.train, _listed(packet)
    if train.announced:
        return
    was, inside = train.level, scene.line.own in listed
    train.awaits_rbc = inside and was not in RADIO_LEVELS
    expected = was in listed or (was == "L0" and len(listed) > 1)
    if expected:
        scene.proven(claims.LEVEL, heard.group)
    else:
        _caught(scene, heard, packet, listed[0])
    if was not in listed:
        _change(scene, heard, listed[0], msg("packet 46"))
    # After a catch, the fault may be this group's. The next one is not blamed for catching back.
    train.confirmed = expected or not train.confirmed
    train.late = train.late and not inside


def hear_rbc(scene: Scene) -> None:
    """The RBC takes in a train from a PSA once it has a session (TDOK 2013:0630, 8.1.2)."""
    train = scene.train
    if train.awaits_rbc and train.session and train.mode != "SH" and train.level in ("L0", "L1"):
        train.awaits_rbc = False
        own = scene.line.own
        _change(scene, None, own if own in RADIO_LEVELS else "L2", msg("the RBC"))


def run(scene: Scene, stretch: Stretch) -> None:
    """With a transition announced, up to `scene.here`."""
    announced = scene.train.announced
    assert announced is not None
    if scene.here < announced.ask:
        return
    if not announced.asked and announced.level != scene.train.level:
        message = msg("The driver is asked to acknowledge level {level}.", level=announced.level)
        scene.log("acknowledgement", message, announced.heard)
    inside = min(scene.here - announced.ask, stretch.length)
    part = stretch._replace(start=stretch.end - sign(stretch.direction) * inside)
    running, seconds = scene.line.running(part), announced.seconds
    scene.train.announced = announced = announced._replace(
        asked=True,
        seconds=None if running is None or seconds is None else round(seconds + running, 9),
    )
    if scene.here >= announced.border + announced.rounding:
        scene.train.announced = None
        announcements.missed(scene, announced)
        if announced.level != scene.train.level:
            _cross(scene, announced.heard, announced.packet, announced.level, judged=False)
        scene.train.confirmed = False


def pass_main_signal(scene: Scene, signal: AtcGroup | SignalPoint) -> None:
    """Only a train in level NTC reads ATC, and in E2/E3 no train obeys a main signal."""
    train, line = scene.train, scene.line
    under_atc = isinstance(signal, AtcGroup) and line.other == "NTC"
    if not train.confirmed and train.level in (None, "NTC") and under_atc and not _at_border(scene):
        train.level, train.confirmed = "NTC", True
    if not train.confirmed or train.announced or train.mode == "SH" or not line.national:
        return
    if train.level not in RADIO_LEVELS:
        scene.proven(claims.LEVEL, signal)
        return
    if _at_border(scene):
        return
    message = msg(
        "{train} passes this main signal in level {level}, in which it reads no ATC. No border "
        "has taken it out of E2/E3.",
        train=scene.who,
        level=train.level or "",
    )
    severity = Severity.ERROR if isinstance(signal, AtcGroup) else Severity.WARNING
    scene.refuted(claims.LEVEL, Remark(severity, signal, "km", message))
    train.confirmed = severity is not Severity.ERROR


def _at_border(scene: Scene) -> bool:
    near = scene.line.network.etcs_groups.near(scene.heading, _AT_THE_BORDER, _AT_THE_BORDER)
    return any(scene.line.orders(each.item, way) for each in near for way in BOTH)


@lru_cache(maxsize=256)
def _listed(packet: Packet) -> tuple[str, ...]:
    return tuple(map(plain_level, levels(packet)))


def _unannounced(scene: Scene, heard: Heard, packet: Packet, level: str) -> None:
    """The border of a PSA is never announced (8.1.2)."""
    train, line = scene.train, scene.line
    if (level == "L0" and line.other != "L0") or heard.has_role("PSA_LTO") or not train.confirmed:
        return
    claim = claims.ENTRY_ANNOUNCED if level == line.own else claims.EXIT_ANNOUNCED
    if train.late:
        scene.not_judged(claim, heard.group, msg("The announcement lies before the run."))
        return
    message = msg(
        "{train} meets the order to change to level {level} with no announcement.",
        train=scene.who,
        level=level,
    )
    sure = train.last is not None or not line.by_hand(heard, packet)
    scene.breach(claim, heard, packet, message, sure)


def _caught(scene: Scene, heard: Heard, packet: Packet, level: str) -> None:
    train = scene.train
    was = train.level or ""
    if not train.confirmed or (train.late and heard.leaves_psa):
        message = msg(
            "Packet 46 catches the train in level {was} and switches it to {level}.",
            was=was,
            level=level,
        )
        scene.refuted(claims.LEVEL, Remark(Severity.INFO, heard.group, "", message))
    elif train.awaits_rbc and was in ("L0", "L1") and train.call and train.call.heard is not heard:
        radio.too_late(scene, heard, packet)
    elif was == "L3" and heard.leaves_psa:
        message = msg(
            "A PSA_LTO lists level 2 and not 3, so it switches a train that the RBC has ordered to "
            "level 3 to {level}.",
            level=level,
        )
        scene.breach(claims.LEVEL, heard, packet, message, sure=False)
    elif was in RADIO_LEVELS and level == scene.line.other and _for_entry_alone(scene, heard):
        message = msg(
            "{train} leaves level {was} at the border, but only by packet 46, with no "
            "announcement. If trains are to leave this way, add LTO_stm/e1 and LTA_stm/e1.",
            train=scene.who,
            was=was,
        )
        scene.breach(claims.LEVEL, heard, packet, message, sure=False)
    else:
        message = msg(
            "{train} is in level {was} here, and only packet 46 switches it to {level}. Either a "
            "border is missing on its way, or one of the groups names the wrong level.",
            train=scene.who,
            was=was,
            level=level,
        )
        scene.breach(claims.LEVEL, heard, packet, message)


def _for_entry_alone(scene: Scene, heard: Heard) -> bool:
    """Whether this is an entry border in a plan that shows no traffic the other way: it has no
    route, and no signal or ATC group that faces outwards."""
    plan = scene.line.plan
    facing = {each.direction for each in plan.signal_points}
    facing |= {each.direction for each in plan.distant_signals}
    facing |= {each.direction for each in plan.atc_groups}
    return heard.has_role("LTO_e2/3") and not plan.routes and scene.heading.direction not in facing


def _cross(scene: Scene, border: Heard, packet: Packet, level: str, judged: bool) -> None:
    train = scene.train
    entering = level in RADIO_LEVELS and train.level not in RADIO_LEVELS
    leaving = judged and train.level in RADIO_LEVELS and level not in RADIO_LEVELS
    judged = judged and entering and train.confirmed
    if judged:
        track_data.judge_entry(scene, border, packet)
    in_time = not judged or radio.judge_entry(scene, border, packet)
    _change(scene, border, level, msg("packet 41"))
    train.passed_re = False
    if leaving:
        train.left = Exit(scene.here, level == "L0" != scene.line.other)
    if not in_time and train.mode == "FS":
        scene.lacks_session(border, at_border=True)


def _change(scene: Scene, heard: Heard | None, level: str, cause: Message) -> None:
    train, was = scene.train, scene.train.level
    train.left = None
    train.level, train.untimed = level, False
    train.awaits_rbc = train.awaits_rbc and level not in RADIO_LEVELS
    train.gradients = ()
    if train.shown_mode == "SN" and train.confirmed:
        speeds.judge_forgotten(scene)
    train.limits = tuple(e for e in train.limits if e.packet == 65 and train.shown_mode != "SN")
    if level not in RADIO_LEVELS:
        train.display, train.references = None, ()
    scene.level_changed()
    message = msg(
        "The level changes from {was} to {level}, by {cause}.",
        was=was or "",
        level=level,
        cause=cause,
    )
    scene.log("level", message, heard)
