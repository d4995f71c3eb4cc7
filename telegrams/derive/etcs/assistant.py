"""Lays out groups from a few answers. Nothing here changes the plan.

The times are those of TRVINFRA-00301, Bilaga 2.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from itertools import islice, pairwise
from math import ceil

from telegrams.derive.design import NOWHERE, Elsewhere
from telegrams.derive.etcs.borders import LONGEST_ACK, REPORT_SECONDS, run_in
from telegrams.derive.etcs.orders import METRE
from telegrams.derive.etcs.roles import ACK_SECONDS
from telegrams.messages import Refusal, msg
from telegrams.network.graph import Heading
from telegrams.network.locations import Location
from telegrams.network.network import Network, network_of
from telegrams.network.path import Path
from telegrams.network.walking import straight_on
from telegrams.plan.etcs import EtcsGroup, Role, RoleName
from telegrams.plan.km import Km, metres, millimetres
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.values import Direction

LAST_NID_BG = 16382
TAF_SECONDS = 15
RADIO_SECONDS = 30
NETWORK_SECONDS = 40
BETWEEN_LTOS = Decimal(50)
NEAREST_GROUPS = Decimal(15)
"""Metres. A group of two may be 12 m long, and the next balise lies at least 3 m beyond it."""


@dataclass(frozen=True)
class Spacings:
    """Metres from the border: the first four before it, the last two inside E2/E3.

    None stands for the default.
    """

    rt: Decimal | None = None
    re: Decimal | None = None
    lta_in: Decimal | None = None
    taf: Decimal | None = None
    lto_out: Decimal | None = None
    lta_out: Decimal | None = None


@dataclass(frozen=True)
class BorderAnswers:
    """`new_network` gives trains time to register in another radio network, as at a frontier."""

    track: str
    km: Km
    inbound: Direction
    first_nid_bg: int = 1
    rbc: str | None = None
    spacings: Spacings = Spacings()
    new_network: bool = False


def free_nid_bgs(plan: Plan, first: int = 1, elsewhere: Elsewhere = NOWHERE) -> Iterator[int]:
    """In rising order. A number is taken if any group has it as its NID_BG or as its name."""
    taken = {str(group.nid_bg) for group in plan.etcs_groups}
    taken |= {group.label.strip() for group in plan.etcs_groups}
    taken |= {str(bg) for nid_c, bg in elsewhere.groups if plan.etcs and nid_c == plan.etcs.nid_c}
    return (n for n in range(max(first, 0), LAST_NID_BG + 1) if str(n) not in taken)


def next_free_nid_bg(
    plan: Plan, first: int | None = None, elsewhere: Elsewhere = NOWHERE
) -> int | None:
    """From `first`; or else after the plan's highest, and failing that the lowest gap."""
    if first is not None:
        return next(free_nid_bgs(plan, first, elsewhere), None)
    after = max((group.nid_bg for group in plan.etcs_groups), default=0) + 1
    return next_free_nid_bg(plan, after, elsewhere) or next_free_nid_bg(plan, 1, elsewhere)


def border_spacings(plan: Plan, answers: BorderAnswers) -> Spacings:
    """The given spacings, and for the rest the run at the highest line speed in the border area."""
    network = network_of(Layout(plan))
    border = heading_on(network, answers.track, answers.km, answers.inbound)
    if all(getattr(answers.spacings, each.name) is not None for each in fields(Spacings)):
        return answers.spacings
    speed: Decimal | None = None
    area = Path.at(border)
    while True:
        tops = [network.profiles.top_speed(way) for way in (area, area.backwards())]
        top = None if None in tops else max(filter(None, tops))
        if top is None:
            raise Refusal(
                msg("Track {track} lacks line speeds for the stretch.", track=answers.track)
            )
        speed, known = max(top, speed or top), speed
        spacings = _spacings_at(plan, answers, speed)
        if speed == known:
            return spacings
        offsets = _offsets(spacings)
        outside = straight_on(border.turned(), -min(offsets))
        area = outside.backwards().then(straight_on(border, max(offsets)))


def system_border(
    plan: Plan, answers: BorderAnswers, elsewhere: Elsewhere = NOWHERE
) -> tuple[EtcsGroup, ...]:
    """RT, RE, LTA_e2/3, aTAF, LTO_e2/3, LTO_stm/e1 and LTA_stm/e1, as an inbound train meets them.

    Each is named by its NID_BG.
    """
    network = network_of(Layout(plan))
    border = heading_on(network, answers.track, answers.km, answers.inbound)
    offsets = _offsets(border_spacings(plan, answers))
    if any(b - a < millimetres(NEAREST_GROUPS) for a, b in pairwise(offsets)):
        raise Refusal(
            msg(
                "The groups must come in the order RT, RE, LTA_e2/3, aTAF, LTO_e2/3, LTO_stm/e1, "
                "LTA_stm/e1, at least 15 m apart."
            )
        )
    numbers = _numbers(plan, answers.first_nid_bg, len(offsets), elsewhere)
    entry, way_out = str(numbers[4]), str(numbers[5])
    roles: list[tuple[RoleName, str | None]] = [
        ("RT", None),
        ("RE", None),
        ("LTA_e2/3", entry),
        ("aTAF", entry),
        ("LTO_e2/3", None),
        ("LTO_stm/e1", None),
        ("LTA_stm/e1", way_out),
    ]
    groups = []
    for offset, number, (name, named) in zip(offsets, numbers, roles, strict=True):
        place = _from_border(network, border, offset)
        inbound = None if name == "RT" else place.direction
        role = Role.model_validate({"role": name, "inbound": inbound, "border": named})
        groups.append(_group(network, place.location, number, answers.rbc, role))
    return tuple(groups)


def position_groups(
    plan: Plan,
    track: str,
    start: Km,
    end: Km,
    spacing: Decimal,
    first_nid_bg: int = 1,
    rbc: str | None = None,
    elsewhere: Elsewhere = NOWHERE,
) -> tuple[EtcsGroup, ...]:
    """One at `start`, then one every `spacing` true metres as far as `end`."""
    network = network_of(Layout(plan))
    first, last = (heading_on(network, track, km, "rising").at for km in (start, end))
    if spacing < NEAREST_GROUPS:
        raise Refusal(msg("Groups must lie at least 15 m apart."))
    step = 1 if last >= first else -1
    positions = range(first, last + step, step * millimetres(spacing))
    numbers = _numbers(plan, first_nid_bg, len(positions), elsewhere)
    role = Role.model_validate({"role": "Pos"})
    return tuple(
        _group(network, Location(track, position), number, rbc, role)
        for position, number in zip(positions, numbers, strict=True)
    )


def _spacings_at(plan: Plan, answers: BorderAnswers, speed: Decimal) -> Spacings:
    def run(seconds: Decimal | int) -> Decimal:
        """Up to whole tens of metres, and never so little that two groups meet."""
        return Decimal(10 * ceil(max(run_in(seconds, speed) / METRE, NEAREST_GROUPS) / 10))

    def chosen(name: str, default: Decimal) -> Decimal:
        given: Decimal | None = getattr(answers.spacings, name)
        return default if given is None else given

    train = (plan.etcs.max_train_length if plan.etcs else None) or Decimal(0)
    taf = chosen("taf", run(TAF_SECONDS))
    lta_in = chosen("lta_in", taf + run(ACK_SECONDS))
    re = chosen("re", lta_in + run(RADIO_SECONDS + NETWORK_SECONDS * answers.new_network))
    lto_out = chosen("lto_out", BETWEEN_LTOS)
    return replace(
        answers.spacings,
        rt=chosen("rt", max(re, train) + run(REPORT_SECONDS)),
        re=re,
        lta_in=lta_in,
        taf=taf,
        lto_out=lto_out,
        lta_out=chosen("lta_out", lto_out + run(LONGEST_ACK)),
    )


def _offsets(spacings: Spacings) -> list[int]:
    """From the border to each of its seven groups, in the inbound direction."""
    before = (spacings.rt, spacings.re, spacings.lta_in, spacings.taf)
    inside = (spacings.lto_out, spacings.lta_out)
    return [*(-millimetres(m or 0) for m in before), 0, *(millimetres(m or 0) for m in inside)]


def heading_on(network: Network, track: str, address: Km, direction: Direction) -> Heading:
    """Refused, with the cause, unless the place exists."""
    if track not in network.rulers:
        raise Refusal(msg("The plan has no track “{name}” on a known line.", name=track))
    network.rulers[track].chainage.position(address)  # refuses an address that does not exist
    heading = network.heading_at(track, address, direction)
    if heading is None:
        raise Refusal(msg("Track {track} has no place {km}.", track=track, km=str(address)))
    return heading


def _from_border(network: Network, border: Heading, offset: int) -> Heading:
    """The place so far straight on from the border, or before it, for an inbound train."""
    way = straight_on(border if offset >= 0 else border.turned(), abs(offset))
    if way.length < abs(offset):
        message = msg(
            "Track {track} ends at {km}, so there is no room for a group {distance} m from the "
            "border.",
            track=way.end.track,
            km=str(network.address(way.end)),
            distance=metres(abs(offset)),
        )
        raise Refusal(message)
    return way.end if offset >= 0 else way.end.turned()


def _numbers(plan: Plan, first: int, count: int, elsewhere: Elsewhere) -> list[int]:
    numbers = list(islice(free_nid_bgs(plan, first, elsewhere), count))
    if len(numbers) < count:
        raise Refusal(
            msg(
                "{count} groups are needed, and {free} NID_BGs are free from {first}.",
                count=count,
                free=len(numbers),
                first=first,
            )
        )
    return numbers


def _group(
    network: Network, place: Location, nid_bg: int, rbc: str | None, role: Role
) -> EtcsGroup:
    """Nominal in the line's up direction (TDOK 2013:0630, 7.1)."""
    layout, track, ruler = network.layout, place.track, network.rulers[place.track]
    address = ruler.chainage.address(ruler.to_line(place.at))
    if rbc is not None and rbc not in layout.rbcs:
        raise Refusal(msg("The plan has no RBC called “{name}”.", name=rbc))
    return EtcsGroup(
        nid_bg=nid_bg,
        track=track,
        km=Km.parse(str(address)),  # refuses what a plan file cannot hold
        direction=layout.lines[layout.tracks[track].line].up_direction,
        rbc=rbc,
        roles=(role,),
    )
