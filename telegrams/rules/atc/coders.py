"""A coder's revision, supply and room, and the position IDs of its boards."""

from collections import defaultdict
from collections.abc import Iterator

from telegrams.atc.coders import R4A, R6A, Revision
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design
from telegrams.derive.identities import room_key
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.plan.atc import Coder
from telegrams.plan.serials import place_key
from telegrams.rules.clashes import clashes
from telegrams.rules.registry import rule

HIGHEST_POSITION_ID = 9999


def _of_type(design: Design, coder_type: str) -> Iterator[Coder]:
    return (coder for coder in design.plan.coders if coder.type == coder_type)


@rule("K161089", msg("A new or rebuilt JGN30104 has revision R6A or later"))
def recent_revision(design: Design) -> Iterator[Remark]:
    for coder in _of_type(design, "JGN30104"):
        if (revision := Revision.parse(coder.revision)) and revision < R6A:
            message = msg("A revision below R6A may stay, but is not for new or rebuilt plant.")
            yield warning(coder, "revision", message)


@rule("K161090", msg("An R4A only replaces another R4A"))
def r4a_replaces(design: Design) -> Iterator[Remark]:
    for coder in _of_type(design, "JGN30104"):
        if Revision.parse(coder.revision) == R4A:
            yield warning(coder, "revision", msg("An R4A may only replace another R4A."))


def _supply(design: Design, coder_type: str, low: int, high: int) -> Iterator[Remark]:
    for coder in _of_type(design, coder_type):
        if coder.supply_volts is not None and not low <= coder.supply_volts <= high:
            message = msg(
                "The supply is {volts} V. A {type} needs {low} to {high} V DC, ripple included.",
                volts=coder.supply_volts,
                type=coder_type,
                low=low,
                high=high,
            )
            yield error(coder, "supply_volts", message)


@rule("K161092", msg("A JGN30104 is fed with 12 to 40 V"))
def supply_jgn30104(design: Design) -> Iterator[Remark]:
    return _supply(design, "JGN30104", 12, 40)


@rule("K161115", msg("A JGN30105 is fed with 15 to 40 V"))
def supply_jgn30105(design: Design) -> Iterator[Remark]:
    return _supply(design, "JGN30105", 15, 40)


def _housed(design: Design, coder_type: str) -> Iterator[Remark]:
    for coder in _of_type(design, coder_type):
        if coder.room is None:
            yield warning(coder, "room", msg("Name the cabinet or room that the coder stands in."))


@rule("K161088", msg("A JGN30104 stands in a cabinet or equipment room"))
def housed_jgn30104(design: Design) -> Iterator[Remark]:
    return _housed(design, "JGN30104")


@rule("K161113", msg("A JGN30105 stands in a cabinet or equipment room"))
def housed_jgn30105(design: Design) -> Iterator[Remark]:
    return _housed(design, "JGN30105")


def _room(coding: AnyCoding) -> str:
    return room_key(coding.coder.room, coding.coder.name) if coding.coder else ""


@rule("K161155", msg("Position IDs differ within a room"), abroad="BV/position-id")
def distinct_position_ids(design: Design) -> Iterator[Remark]:
    boards = (
        (coding, channel)
        for coding in design.codings
        if coding.position_id is not None
        for channel in dict.fromkeys(coding.channels.values())
        if channel
    )
    for (coding, channel), (other, _) in clashes(
        boards, lambda board: (_room(board[0]), board[0].position_id, board[1])
    ):
        message = msg(
            "{other}, in the same room, also has the position ID NID_BG {nid_bg}, N_PIG {channel}.",
            other=other.group.label,
            nid_bg=coding.position_id or 0,
            channel=channel,
        )
        yield error(coding.group, "position_id", message)


@rule("K161155:thousands", msg("Each place in a shared room adds its own thousand"))
def thousands(design: Design) -> Iterator[Remark]:
    rooms = defaultdict(list)
    for coding in design.atc:
        if coding.position_id is not None and coding.group.serial is not None:
            rooms[_room(coding)].append((coding.group, coding.position_id - coding.group.serial))
    for groups in rooms.values():
        if len({place_key(group.place) for group, _ in groups}) < 2:
            continue
        added_by: dict[str, int] = {}
        owner: dict[int, str] = {}
        for group, added in sorted(groups, key=lambda each: each[0].position_id is not None):
            place = place_key(group.place)
            whole = added >= 0 and added % 1000 == 0
            if not (
                whole
                and owner.setdefault(added, place) == place
                and added_by.setdefault(place, added) == added
            ):
                message = msg(
                    "The room has coders from several places. The position ID must be the running "
                    "number plus 0, 1000, 2000 and so on, with one such figure for each place."
                )
                yield error(group, "position_id", message)


@rule("K161171:position-id", msg("The NID_BG of a position ID has four digits at most"))
def position_id_digits(design: Design) -> Iterator[Remark]:
    for coding in design.codings:
        if coding.position_id is not None and coding.position_id > HIGHEST_POSITION_ID:
            message = msg(
                "The position ID would have NID_BG {nid_bg}. Give one of four digits at most.",
                nid_bg=coding.position_id,
            )
            yield error(coding.group, "position_id", message)
