"""The steps of an ETCS train: along plain track, and past a group."""

from collections.abc import Callable, Iterable

from telegrams.etcs.contents import MARKERS, Identity
from telegrams.etcs.telegram import Packet
from telegrams.messages import msg
from telegrams.network.path import Stretch
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction
from telegrams.proof.etcs import authority, claims, levels, radio, speeds, track_data
from telegrams.proof.etcs.scene import Scene
from telegrams.proof.etcs.state import Heard, OnBoard

Handler = Callable[[Scene, Heard, Packet], None]


def heard_from(
    group: EtcsGroup, direction: Direction, identity: Identity, packets: Iterable[Packet]
) -> Heard:
    """`packets` are those for this direction, without infill."""
    heard = Heard(group, direction, identity, sorted(packets, key=_rank))
    for role in group.roles:
        heard.leaves_psa |= role.role == "PSA_LTO" and role.inbound == direction
    for packet in heard.packets[:1]:
        if packet.number in MARKERS:
            heard.marker = identity.nid_c, packet.value("NID_VBCMK")
    return heard


def run(scene: Scene, stretch: Stretch) -> None:
    """Along plain track. The scene has the place and the time at its end."""
    train = scene.train
    if train.call or train.handover or train.left:
        radio.run(scene)
        levels.hear_rbc(scene)
    track_data.run(scene)
    speeds.run(scene)
    if train.announced:
        levels.run(scene, stretch)


def ignores(scene: Scene, heard: Heard) -> bool:
    """Whether a cover or a metal mass hides the group from the train."""
    train = scene.train
    if heard.marker in train.covers:
        scene.proven(claims.COVER, heard.group)
        scene.log("cover", msg("The group is covered, and the train ignores it."), heard)
    elif train.blind and any(0 < scene.here - e.at < e.length for e in train.blind):
        scene.log("metal_mass", msg("The train reads no balises here."), heard)
    else:
        return False
    if train.announced:
        train.announced = train.announced._replace(ignored=heard)
    return True


def read(scene: Scene, heard: Heard) -> None:
    """Act on each packet that the train's level and mode accept."""
    train = scene.train
    had_session = train.session
    if not train.confirmed and train.level is not None:
        train.confirmed = train.level == levels.level_before(scene.line, heard)
    if train.mode != "FS":
        obey_stops(scene, heard)
    if heard.leaves_psa:
        radio.judge_psa_exit(scene, heard)
        track_data.judge_psa_exit(scene, heard)
    ordered = train.mode == "SH"
    for packet in heard.packets:
        number = packet.number
        ordered = ordered or number == 41
        if number in _REFUSING_MODES and _refuses(train, number):
            message = msg(
                "Packet {number} is not used in level {level}, mode {mode}.",
                number=number,
                level=train.level or "",
                mode=train.shown_mode,
            )
            scene.log("ignored", message, heard)
            if number == 65:
                speeds.judge_refused(scene, heard, packet)
        elif (handler := HANDLERS.get(number)) and not (number == 46 and ordered):
            handler(scene, heard, packet)
    if train.values:
        track_data.enter_country(scene, heard)
    if train.awaits_rbc:
        levels.hear_rbc(scene)
    if train.by_radio and not train.session:
        scene.lacks_session(heard, at_border=False)
    elif had_session and train.by_radio:
        scene.proven(claims.SESSION, heard.group)
    track_data.pass_group(scene, heard)
    train.last, train.standing = heard.group.label, False


def obey_stops(scene: Scene, heard: Heard) -> None:
    """In SR and SH: the balise list, and packets 132 and 137."""
    mode, listed = scene.train.shown_mode, scene.lists(heard)
    if listed is False and mode in ("SR", "SH"):
        scene.trip(heard, msg("The group is not on the train's balise list."))
    for packet in heard.packets:
        if packet.number == 132 and mode == "SH" and not packet.value("Q_ASPECT"):
            scene.trip(heard, msg("The group says “stop if in shunting”."))
        if packet.number == 137 and mode == "SR" and not (packet.value("Q_SRSTOP") or listed):
            scene.trip(heard, msg("The group says “stop if in staff responsible”."))


def _refuses(train: OnBoard, number: int) -> bool:
    """A train in a national system keeps a restriction for the level that is announced to it."""
    if train.shown_mode == "SN" and train.announced and train.announced.level != "NTC":
        return False
    return train.shown_mode in _REFUSING_MODES[number]


def _end_shunting(scene: Scene, heard: Heard, packet: Packet) -> None:
    if scene.train.mode == "SH":
        scene.log("shunting", msg("Shunting is to end when a desk is next opened."), heard)


HANDLERS: dict[int, Handler] = {
    6: track_data.cover,
    3: track_data.national_values,
    45: radio.register,
    131: radio.hand_over,
    42: radio.order,
    41: levels.order,
    46: levels.condition,
    135: _end_shunting,
    12: authority.authority,
    21: speeds.gradients,
    27: speeds.profile,
    66: speeds.revoke,
    65: speeds.restrict,
    67: track_data.metal_masses,
    79: track_data.kilometres,
}
"""In the order in which the packets of one message take effect."""

KNOWN = (*HANDLERS, *MARKERS, 132, 137, 203)
"""The packets that the model acts on."""

_RANKS = {number: 2 * rank for rank, number in enumerate(HANDLERS)} | dict.fromkeys(MARKERS, -1)
_REFUSING_MODES = {41: ("SH",), 65: ("SH", "SN"), 66: ("SH", "SN")}


def _rank(packet: Packet) -> int:
    """An order to close takes effect after the level."""
    if packet.number == 42 and not packet.value("Q_RBC"):
        return _RANKS[46] + 1
    return _RANKS.get(packet.number, 99)
