"""The radio network, the session and the RBC. The times are those of TRVINFRA-00301, Bilaga 2."""

from telegrams.derive.etcs.borders import REPORT_SECONDS, run_in
from telegrams.derive.etcs.broadcast import sending
from telegrams.etcs.bcd import bcd_digits
from telegrams.etcs.contents import distance
from telegrams.etcs.telegram import Packet
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.network.path import Path
from telegrams.plan.km import metres
from telegrams.proof.etcs import claims
from telegrams.proof.etcs.scene import Scene, tenths
from telegrams.proof.etcs.state import RADIO_LEVELS, Call, Exit, Handover, Heard, RbcId

T_RE = 30
T_REGISTRATION = 40
"""T_NRE is T_RE and this."""

_LAST_KNOWN = 16383
_WELL_OUT = 5_000_000
"""So far past a border, every train has left the area and reported it."""


def register(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 45."""
    train = scene.train
    train.passed_re, train.late = True, False
    for digits in (bcd_digits(raw, 24) for raw in packet.values("NID_MN")):
        if train.registered_at is None or train.network not in (None, digits):
            train.registered_at = train.now + T_REGISTRATION
            if train.call:
                train.call = train.call._replace(due=_due(scene))
        train.network = train.network and digits
        scene.log("network", msg("The radio network is {network}.", network=digits), heard)


def order(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 42. A train that begins with a session has it with the first RBC that is named."""
    train = scene.train
    if not packet.value("Q_RBC"):
        _close(scene, heard, packet)
        return
    rbc, strayed, train.strayed = _named(scene, packet), train.strayed, False
    if rbc == train.rbc:
        scene.proven(claims.RIGHT_RBC, heard.group)
        return
    name = scene.line.rbc_name(rbc)
    if train.rbc and not strayed:
        train.strayed = True
        message = msg(
            "{train} is with {current}. This group orders a session with {rbc}, and no BBG has "
            "handed the train over.",
            train=scene.who,
            rbc=name,
            current=scene.line.rbc_name(train.rbc),
        )
        scene.breach(claims.RIGHT_RBC, heard, packet, message)
    else:
        scene.proven(claims.RIGHT_RBC, heard.group)
    if train.session and not train.rbc:
        scene.log("session", msg("The session is with {rbc}.", rbc=name), heard)
    else:
        train.session, train.call = False, Call(heard, train.now, _due(scene))
        scene.log("session", msg("The train calls {rbc}.", rbc=name), heard)
    train.rbc = rbc


def hand_over(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 131."""
    at = scene.here + distance(packet, "D_RBCTR")
    scene.train.handover = Handover(at, heard, _named(scene, packet))
    run(scene)


def run(scene: Scene) -> None:
    """Do what is due at this place and time."""
    train = scene.train
    if train.call and train.call.due is not None and train.now >= train.call.due - 1e-6:
        heard, train.call, train.session = train.call.heard, None, True
        name = scene.line.rbc_name(train.rbc) if train.rbc else ""
        scene.log("session", msg("The session with {rbc} is open.", rbc=name), heard)
    if train.handover and scene.here >= train.handover.at:
        (_, heard, rbc), train.handover = train.handover, None
        _take_over(scene, heard, rbc)
    if train.left and scene.here - train.left.at > _WELL_OUT:
        train.left = None


def judge_entry(scene: Scene, border: Heard, packet: Packet) -> bool:
    """At a border to level 2 or 3. False if the design leaves the train without a session."""
    train, line = scene.train, scene.line
    typed = line.by_hand(border, packet)
    if train.passed_re:
        scene.proven(claims.RE_PASSED, border.group)
    elif not train.late:
        message = msg(
            "{train} reaches the border without having passed an RE, or a group after the RE has "
            "closed its session again.",
            train=scene.who,
        )
        elsewhere = line.adrift((each.group for each in sending(line.design, 45)), border.group)
        scene.breach(claims.RE_PASSED, border, packet, message, not (typed or elsewhere))
    if train.untimed:
        missing = msg("The track has no line speed, so the time to open a session is not known.")
        scene.not_judged(claims.SESSION, border.group, missing, Severity.WARNING)
    elif train.session:
        scene.proven(claims.SESSION, border.group)
    elif train.late and train.call and train.call.due is not None:
        missing = msg("The order to connect lies before the route, so its time is not judged.")
        scene.not_judged(claims.SESSION, border.group, missing)
    else:
        too_late(scene, border, packet, sure=train.last is not None or not typed)
        return not line.national
    return True


def judge_psa_exit(scene: Scene, border: Heard) -> None:
    """Before a train from a PSA acts on the PSA_LTO."""
    train = scene.train
    if train.session or train.call:
        scene.proven(claims.PSA_RE_PASSED, border.group)
    elif train.confirmed and not train.late and train.level == "L0" and train.mode != "SH":
        message = msg(
            "{train} reaches the border without having passed a PSA_RE, so it has no session.",
            train=scene.who,
        )
        groups = scene.line.plan.etcs_groups
        radios = (g for g in groups if any(role.role == "PSA_RE" for role in g.roles))
        sure = not scene.line.adrift(radios, border.group)
        scene.breach(claims.PSA_RE_PASSED, border, next(iter(border.of(46)), None), message, sure)
        train.confirmed = False


def too_late(scene: Scene, border: Heard, packet: Packet, sure: bool = True) -> None:
    train = scene.train
    if train.call and train.call.due is not None and train.call.heard is not border:
        message = msg(
            "{group} orders the session {seconds} s before the border, and it takes {needed} s "
            "to open.",
            group=train.call.heard.group.label,
            seconds=tenths(train.now - train.call.began),
            needed=tenths(train.call.due - train.call.began),
        )
    else:
        message = msg(
            "{train} reaches the border with no session, or no radio network.", train=scene.who
        )
    scene.breach(claims.SESSION, border, packet, message, sure)


def _due(scene: Scene) -> float | None:
    train = scene.train
    if train.registered_at is None or not train.radio:
        return None
    return max(train.now, train.registered_at) + T_RE


def _named(scene: Scene, packet: Packet) -> RbcId:
    rbc = packet.value("NID_C"), packet.value("NID_RBC")
    return scene.train.rbc if rbc[1] == _LAST_KNOWN and scene.train.rbc else rbc


def _close(scene: Scene, heard: Heard, packet: Packet) -> None:
    train = scene.train
    train.passed_re = train.late = False
    if not (train.session or train.rbc):
        return
    if train.session and train.left:
        _judge_tail(scene, heard, packet, train.left)
    train.session, train.rbc, train.call, train.left = False, None, None, None
    train.untimed = train.strayed = False
    scene.log("session", msg("The session is closed."), heard)
    if train.by_radio and train.confirmed:
        message = msg(
            "{train} still runs by radio in level {level}, and this group closes its session.",
            train=scene.who,
            level=train.level or "",
        )
        scene.breach(claims.SESSION, heard, packet, message)
        train.confirmed = False


def _judge_tail(scene: Scene, heard: Heard, packet: Packet, left: Exit) -> None:
    line, run_out = scene.line, scene.here - left.at
    speed = line.network.profiles.top_speed(Path.at(scene.heading))
    if speed is None or line.longest is None:
        missing = msg("The plan lacks the line speed or the length of the longest train.")
        scene.not_judged(claims.TAIL, heard.group, missing)
        return
    needed = line.longest + run_in(REPORT_SECONDS, speed)
    if run_out >= needed:
        scene.proven(claims.TAIL, heard.group)
    elif left.to_psa:
        missing = msg(
            "The longest train is not yet wholly inside the PSA, and TDOK 2013:0630 sets no least "
            "distance to the PSA_RE."
        )
        scene.not_judged(claims.TAIL, heard.group, missing)
    else:
        message = msg(
            "The session is closed {metres} m past the border. The longest train needs {needed} m "
            "to leave the area and report it.",
            metres=metres(run_out),
            needed=round(needed / 1000, 1),
        )
        scene.breach(claims.TAIL, heard, packet, message)


def _take_over(scene: Scene, heard: Heard, rbc: RbcId) -> None:
    train, name = scene.train, scene.line.rbc_name(rbc)
    if not train.session or train.level not in RADIO_LEVELS or train.mode == "SH":
        message = msg("The train does not run by radio, and is not handed over.")
        scene.log("session", message, heard)
        train.strayed = True
        return
    if rbc == train.rbc and not train.strayed:
        message = msg(
            "{train} is handed over to {rbc}, which it is already with.", train=scene.who, rbc=name
        )
        scene.breach(claims.RIGHT_RBC, heard, heard.of(131)[0], message)
    else:
        scene.proven(claims.RIGHT_RBC, heard.group)
    train.rbc, train.strayed = rbc, False
    scene.log("handover", msg("{rbc} takes over.", rbc=name), heard)
