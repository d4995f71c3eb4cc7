"""What a train is told of where it goes: national values, kilometres, metal masses and covers."""

from telegrams.derive.etcs.kilometres import TOLERANCE
from telegrams.etcs.contents import NO_DISTANCE, areas, distance, named_groups, step
from telegrams.etcs.telegram import Packet
from telegrams.etcs.versions import V1
from telegrams.findings import Severity, warning
from telegrams.messages import msg
from telegrams.network.kilometres import as_number
from telegrams.network.locations import Location
from telegrams.plan.etcs import MetalMass
from telegrams.plan.km import KILOMETRE, Km, metres
from telegrams.plan.values import sign
from telegrams.proof.etcs import claims
from telegrams.proof.etcs.scene import Scene
from telegrams.proof.etcs.state import METRE, RADIO_LEVELS, Blind, Heard, NewValues, Reference

SPEED_UNIT = 5
"""Km/h."""


def national_values(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 3."""
    ahead = 0 if packet.value("D_VALIDNV") == NO_DISTANCE else distance(packet, "D_VALIDNV")
    scene.train.new_values = NewValues(scene.here + ahead, heard, (packet, *heard.of(203)))
    run(scene)


def judge_entry(scene: Scene, border: Heard, packet: Packet) -> None:
    """At a border to level 2 or 3 (7.2)."""
    train = scene.train
    train.owed_km = scene.line.gives_km and not train.references
    if train.values:
        scene.proven(claims.VALUES, border.group)
    elif not train.late:
        message = msg(
            "{train} enters E2/E3 without the national values. The aTAF, or else the last group "
            "before the border, must send packet 3.",
            train=scene.who,
        )
        sure = train.last is not None and not scene.line.by_hand(border, packet)
        scene.breach(claims.VALUES, border, packet, message, sure)


def judge_psa_exit(scene: Scene, border: Heard) -> None:
    """Only a train that may have lost them needs them from a balise here (7.2, 8.1.1)."""
    if scene.train.values:
        scene.proven(claims.VALUES, border.group)
    elif not scene.train.late:
        missing = msg(
            "Trains come from the PSA without packet 3. The plan cannot show whether they have "
            "been to a workshop there."
        )
        scene.not_judged(claims.VALUES, border.group, missing)


def enter_country(scene: Scene, heard: Heard) -> None:
    """For a train that has national values."""
    nid_c = heard.identity.nid_c
    if nid_c in scene.line.countries_of(scene.train.values[0]):
        return
    scene.train.values = ()
    message = msg(
        "The national values do not hold for NID_C {nid_c}: the defaults return.", nid_c=nid_c
    )
    scene.breach(claims.COUNTRY, heard, None, message, sure=False)


def kilometres(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 79."""
    scene.train.owed_km = False
    stop = 1_048_575 if packet.version in V1 else 16_777_215
    scene.train.references = tuple(
        Reference(
            values["D_POSOFF"] * step(packet),
            heard,
            group,
            values["M_POSITION"] * METRE,
            0 if values["M_POSITION"] == stop else 1 if values["Q_MPOSITION"] else -1,
        )
        for group, values in named_groups(packet, heard.identity.nid_c)
    )


def pass_group(scene: Scene, heard: Heard) -> None:
    """Start to count towards the references that name this group, and judge the display."""
    train = scene.train
    if any(each.group == heard.identity for each in train.references):
        turn = 1 if heard.direction == heard.group.direction else -1
        train.references = tuple(
            each._replace(at=scene.here + each.at, group=None, counts=each.counts * turn)
            if each.group == heard.identity
            else each
            for each in train.references
        )
        run(scene)
    elif train.level in RADIO_LEVELS and not train.display:
        source = scene.line.anchors.get((heard.identity, heard.direction))
        if source and train.last and scene.follows_all:
            message = msg(
                "{train} has not passed {group}, so it lacks the kilometre that counts from here.",
                train=scene.who,
                group=source,
            )
            scene.breach(claims.KILOMETRE, heard, None, message, sure=False)
        elif train.owed_km and heard.of(137):
            train.owed_km = False
            message = msg(
                "{train} has entered E2/E3 and passes this board with no kilometre to show. The "
                "group at the first board needs the role Km.",
                train=scene.who,
            )
            scene.breach(claims.KILOMETRE, heard, None, message, sure=False)
    if train.display:
        _judge_display(scene, train.display)


def metal_masses(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 67. It replaces what the train has been told from its first area on."""
    found = areas(packet, "D_TRACKCOND", "L_TRACKCOND")
    kept = [each for each in scene.train.blind if each.at < scene.here + found[0].start]
    for start, end, _ in found:
        kept.append(Blind(scene.here + start, end - start, step(packet)))
        message = msg(
            "No balise is read from {start} m to {end} m ahead.",
            start=metres(start),
            end=metres(end),
        )
        scene.log("metal_mass", message, heard)
    scene.train.blind = tuple(kept)


def pass_mass(scene: Scene, mass: MetalMass, length: int) -> None:
    """At the start of so long a part of it."""
    here = scene.here
    if any(
        at - slack <= here and here + length <= at + covered + slack
        for at, covered, slack in scene.train.blind
    ):
        scene.proven(claims.METAL, mass)
    elif scene.train.last is None or scene.train.late:
        severity = Severity.WARNING if scene.follows_all else Severity.INFO
        scene.not_judged(claims.METAL, mass, msg("Some trains pass no group before it."), severity)
    else:
        message = msg("{train} has not been told of the metal mass.", train=scene.who)
        scene.refuted(claims.METAL, warning(mass, "track", message))


def cover(scene: Scene, heard: Heard, packet: Packet) -> None:
    """Packet 6."""
    train, code = scene.train, packet.value("NID_VBCMK")
    named = {(packet.value("NID_C"), code)}
    if not packet.value("Q_VBCO"):
        train.covers -= named
        scene.log("cover", msg("Cover {code} is lifted.", code=code), heard)
    elif not named <= train.lifted:
        train.covers |= named
        scene.log("cover", msg("Cover {code} is laid.", code=code), heard)


def run(scene: Scene) -> None:
    """Do what is due at this place."""
    train, here = scene.train, scene.here
    if train.new_values and here >= train.new_values.at:
        (_, heard, train.values), train.new_values = train.new_values, None
        scene.proven(claims.COUNTRY, heard.group)
        message = msg(
            "National values: shunting {shunting} km/h, staff responsible {staff} km/h.",
            shunting=train.values[0].value("V_NVSHUNT") * SPEED_UNIT,
            staff=train.values[0].value("V_NVSTFF") * SPEED_UNIT,
        )
        scene.log("national_values", message, heard)
    if reached := [e for e in train.references if e.group is None and e.at <= here]:
        train.references = tuple(each for each in train.references if each not in reached)
        last = max(reached, key=lambda each: each.at)
        train.display = last if last.counts else None
        if train.display:
            message = msg("The display shows km {km}.", km=_text(last.shown))
            scene.log("kilometre", message, last.heard)
    if train.blind:
        train.blind = tuple(e for e in train.blind if here <= e.at + e.length + e.slack)


def _judge_display(scene: Scene, display: Reference) -> None:
    """A metre to either side, since at a konnektion the post itself has two addresses."""
    if scene.train.level not in RADIO_LEVELS:
        return
    shown = display.shown + display.counts * (scene.here - display.at)
    edge, at, direction = scene.heading
    for side in (METRE, -METRE):
        real = scene.line.network.address(Location(edge.track, at + sign(direction) * side))
        if abs(shown + display.counts * side - as_number(real)) <= TOLERANCE + METRE:
            scene.proven(claims.KILOMETRE, display.heard.group)
            return
    message = msg(
        "At km {real} the display shows km {km}.",
        real=str(scene.line.network.address(scene.heading)),
        km=_text(shown),
    )
    scene.breach(claims.KILOMETRE, display.heard, display.heard.of(79)[0], message, sure=False)
    scene.train.display = None


def _text(millimetres: int) -> str:
    return str(Km(*divmod(max(round(millimetres, -3), 0), KILOMETRE)))
