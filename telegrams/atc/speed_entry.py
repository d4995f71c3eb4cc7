"""From a typed speed to the words of a board, a level crossing's warning or an increase."""

from decimal import Decimal

from telegrams.atc import tables
from telegrams.atc.phrases import Topic, Typed
from telegrams.atc.reading import MessageKind, board_of, kind_of
from telegrams.atc.rounding import Entered, rounded
from telegrams.atc.tables import NO_MESSAGE
from telegrams.atc.words import Xyz
from telegrams.messages import Refusal, msg

_KINDS = {
    Topic.BOARD: MessageKind.BOARD,
    Topic.WARNING: MessageKind.WARNING,
    Topic.INCREASE: MessageKind.INCREASE,
    Topic.CROSSING: MessageKind.CROSSING,
}
SPEED_TOPICS = (*_KINDS, Topic.SPEED)
_BY_TYPE = {
    "HT": MessageKind.BOARD,
    "OT": MessageKind.WARNING,
    "SH": MessageKind.INCREASE,
    "OTV": MessageKind.CROSSING,
}
_CROSSING_Y = {name: y for y, name in tables.CROSSING_CATEGORIES.items()}


def enter_speeds(result: Entered, typed: Typed, kind: str, with_c: bool) -> None:
    """Lay what is typed for A, and for the opposite direction in B, over the result's words."""
    topic = next((each for each in SPEED_TOPICS if each in typed.values), None)
    if topic or "A" in typed.categories:
        result.words["A"] = _a(result, typed, topic, kind, with_c)
    if Topic.OPPOSITE in typed.values:
        if kind_of(result.words.get("A")) is not MessageKind.BOARD:
            raise Refusal(msg("Only a speed board has a message for the opposite direction."))
        old = result.words.get("B")
        old = old if kind_of(old) is MessageKind.BOARD else None
        board = _board(result, typed.values[Topic.OPPOSITE], old, 7)
        result.words["B"] = _for_category(result, board, typed.categories.get("B"))


def _a(result: Entered, typed: Typed, topic: Topic | None, kind: str, with_c: bool) -> Xyz:
    old, category = result.words.get("A"), typed.categories.get("A")
    value = typed.values[topic] if topic else None
    wanted = _KINDS.get(topic or Topic.SPEED, kind_of(old) if old else _BY_TYPE.get(kind))
    # In real data, the warnings with a C balise are those with X = 2.
    x = 7 if wanted is MessageKind.BOARD else 2 if with_c else 6
    crossing = old if kind_of(old) is MessageKind.CROSSING else None
    if crossing or wanted is MessageKind.CROSSING:
        return _crossing(result, topic, value, category, crossing or Xyz(x, 0, NO_MESSAGE))
    if wanted is MessageKind.INCREASE and value is not None and category is None:
        code = rounded(result, tables.SIGNAL_SPEEDS, value, "km/h").code
        return Xyz(tables.SPECIAL_X, tables.INCREASE_Y, code)
    if wanted in (MessageKind.BOARD, MessageKind.WARNING) and topic:
        board = _board(result, value, old if kind_of(old) is wanted else None, x)
        return _for_category(result, board, category)
    if category is None:
        raise Refusal(
            msg("Say what the speed is for: “proceed”, “expect”, “speed”, “warning” or “increase”.")
        )
    if topic or not old or not board_of(old):
        raise Refusal(msg("A category belongs to a board's speed or to a level crossing."))
    return _for_category(result, old, category)


def _crossing(
    result: Entered, topic: Topic | None, value: Decimal | None, category: str | None, old: Xyz
) -> Xyz:
    """Of a level crossing, `value` is the speed code, since its scale is not known."""
    if topic is not Topic.CROSSING and value is not None:
        raise Refusal(
            msg(
                "The speed scale of a level crossing is not known. Give its code, such as “level "
                "crossing, speed code 0”."
            )
        )
    y = old.y if category is None else _CROSSING_Y.get(category)
    if y is None or y not in tables.CROSSING_CATEGORIES:
        raise Refusal(msg("Give the level crossing's category: V1, V2 or V3."))
    if topic is not Topic.CROSSING:
        return Xyz(old.x, y, NO_MESSAGE if topic else old.z)
    if value is not None and value >= NO_MESSAGE:
        raise Refusal(msg("A level crossing's speed code is 0 to 13."))
    if value is None and old.z >= NO_MESSAGE:
        result.remarks.append(msg("No speed code is given, so the lowest, 0, is coded."))
        value = Decimal(0)
    return Xyz(old.x, y, old.z if value is None else int(value))


def _board(result: Entered, value: Decimal | None, old: Xyz | None, x: int) -> Xyz:
    """Keeps the X word and the category of train that the balise has."""
    known = old if old and board_of(old) else None
    x = old.x if old else x
    if value is None:
        # Real groups cancel with Y = 1.
        return Xyz(x, known.y if known else 1, NO_MESSAGE)
    row, z = rounded(result, tables.BOARD_SPEEDS, value, "km/h").code
    return Xyz(x, row + (known.y - known.y % 3 if known else 0), z)


def _for_category(result: Entered, board: Xyz, category: str | None) -> Xyz:
    """With the category that was typed, if any. One that is only kept is pointed out."""
    if category is None:
        if board.y >= 3 and board.z != NO_MESSAGE:
            kept = tables.BOARD_CATEGORIES[board.y // 3]
            result.remarks.append(
                msg("The speed holds for category {category} only.", category=kept)
            )
        return board
    if category in tables.BOARD_CATEGORIES:
        words = Xyz(board.x, 3 * tables.BOARD_CATEGORIES.index(category) + board.y % 3, board.z)
        if board_of(words):
            return words
    raise Refusal(msg("No code is known for category {category} on this board.", category=category))
