"""One cell to one value of the plan, and back. What is not certain is refused."""

import json
import re
from decimal import Decimal
from functools import cache
from typing import Any

from telegrams.atc.coders import INPUTS
from telegrams.atc.words import ErrorCoding
from telegrams.exchange.tables.columns import Column, ColumnKind
from telegrams.exchange.tables.sheet import Cell, Spoilt, Value
from telegrams.exchange.tables.text import NO_VALUES, as_json, quoted, unquoted
from telegrams.exchange.vocabulary import VALUES, folded
from telegrams.messages import Refusal, msg
from telegrams.plan.km import Km

PATTERN = re.compile(f"[01B.]{{{INPUTS}}}")
_NUMBER = re.compile(r"[+-]?([0-9]{1,15}|[0-9]{1,3}( [0-9]{3}){1,4})([.,][0-9]{1,20})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]{1,20})?")
_LIKE_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")


class UnknownWord(Refusal):
    """A value that the user can map to one of the column's choices."""


def to_cell(column: Column, value: Any) -> Value:
    if value is None:
        return None
    if column.kind is ColumnKind.JSON:
        return quoted(json.dumps(value, ensure_ascii=False))
    if column.many:
        return "\n".join(str(_single_cell(column, each)) for each in value) or NO_VALUES
    return _single_cell(column, value)


def _single_cell(column: Column, value: Any) -> Value:
    if isinstance(value, bool):
        return VALUES.title("yes" if value else "no")
    if column.kind is ColumnKind.CHOICE:
        return VALUES.title(value)
    if column.kind is ColumnKind.INPUTS and not PATTERN.fullmatch(value):
        return as_json(value)
    return quoted(value) if isinstance(value, str) else value


def from_cell(column: Column, cell: Cell, decimal_mark: str = "", typed: bool = True) -> Any:
    """`decimal_mark` settles "1,234", if the file shows which it uses. See Sheet for `typed`."""
    if isinstance(cell, Spoilt):
        if column.kind is ColumnKind.DATE and cell.date:
            return cell.date.isoformat()
        raise Refusal(cell.cause)
    if not column.many:
        return _single(column, cell, decimal_mark, typed)
    if cell == NO_VALUES:
        return []
    if not isinstance(cell, str):
        return [_single(column, cell, decimal_mark, typed)]
    parts = re.split(r"[\s,;]+", cell) if column.kind is ColumnKind.WHOLE else cell.split("\n")
    return [_single(column, part, decimal_mark, typed) for part in parts if part]


def text_of(cell: Cell) -> str:
    """For headings, samples and messages."""
    if isinstance(cell, Spoilt):
        return ""
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell).replace("\n", " ")


def _single(column: Column, cell: Cell, decimal_mark: str, typed: bool) -> Any:
    text = text_of(cell)
    match column.kind:
        case ColumnKind.NUMBER:
            return number_of(without_unit(column, cell), decimal_mark)
        case ColumnKind.WHOLE:
            return _whole(number_of(without_unit(column, cell), decimal_mark, whole=True))
        case ColumnKind.FLAG | ColumnKind.CHOICE:
            return _choice(column, text)
        case ColumnKind.INPUTS:
            return _inputs(text, typed and isinstance(cell, str))
        case ColumnKind.JSON:
            return _json(unquoted(text))
        case ColumnKind.ADDRESS:
            return str(Km.parse(text))
        case ColumnKind.WORDS if isinstance(cell, str):
            return str(ErrorCoding.parse(re.sub(r" ?[,;/] ?| ", ",", text)))
    return _text(column, cell)


def _text(column: Column, cell: Cell) -> str:
    text = text_of(cell)
    if not isinstance(cell, str) and not (column.kind is ColumnKind.TEXT and text.isdigit()):
        raise Refusal(
            msg(
                "Excel has made this the value {value}, and what was typed is not certain. Format "
                "the column as text and type the value again.",
                value=text,
            )
        )
    if "\ufffd" in text:
        raise Refusal(msg("“{text}” has lost a letter in an earlier program.", text=text[:40]))
    return unquoted(text)


def without_unit(column: Column, cell: Cell) -> Cell:
    """For "40 m" in a column of metres. Any other unit stays, and is refused."""
    unit = column.title.partition(" (")[2].removesuffix(")")
    return cell.removesuffix(unit).rstrip() if isinstance(cell, str) and cell != unit else cell


def number_of(cell: Cell, decimal_mark: str = "", whole: bool = False) -> Decimal:
    if isinstance(cell, Decimal):
        return cell
    text = text_of(cell).replace("−", "-").replace("–", "-")
    if grouped := _GROUPED.fullmatch(text):
        if grouped[2] or grouped[3] or decimal_mark not in ("", grouped[1]):
            if not (grouped[2] or grouped[3] or whole):
                raise _two_readings(text)
            text = text.replace(grouped[1], "")
        elif not decimal_mark:
            raise _two_readings(text)
    if not _NUMBER.fullmatch(text):
        raise Refusal(msg("“{text}” is not a number.", text=text[:40]))
    return Decimal(text.replace(" ", "").replace(",", "."))


def decimal_mark_in(text: str) -> str:
    """The mark, if the text is a number that can be read in one way only."""
    found = _NUMBER.fullmatch(text)
    return found[3][0] if found and found[3] and not _GROUPED.fullmatch(text) else ""


def _two_readings(text: str) -> Refusal:
    return Refusal(
        msg(
            "“{text}” can be read in two ways. Write {thousands} or {decimals}.",
            text=text,
            thousands=re.sub("[.,]", "", text),
            decimals=f"{text}0",
        )
    )


def _whole(number: Decimal) -> int:
    if number != int(number):
        raise Refusal(msg("This must be a whole number."))
    return int(number)


@cache
def _spellings(column: Column) -> dict[str, Any]:
    if column.kind is ColumnKind.FLAG:
        return {word: key == "yes" for key in ("yes", "no") for word in VALUES.spellings(key)}
    words = {w: each for each in column.choices if each.isalpha() for w in VALUES.spellings(each)}
    return words | {_choice_key(each): each for each in column.choices}


def _choice_key(text: str) -> str:
    """The version 2.0 is the only one that Excel can have made into 2."""
    if _LIKE_NUMBER.fullmatch(text):
        return str(Decimal(text.replace(",", ".")).normalize())
    return folded(text) if text[0].isalpha() else text


def _choice(column: Column, text: str) -> Any:
    if (found := _spellings(column).get(_choice_key(text))) is None:
        choices = column.shown_choices
        raise UnknownWord(
            msg("“{value}” is not one of {choices}.", value=text[:60], choices=choices)
        )
    return found


def _inputs(text: str, as_typed: bool) -> str:
    """A short number may have lost zeros in front or a dot behind; twelve digits have not."""
    if text.startswith('"'):
        return str(_json(text))
    if (
        not as_typed
        and _LIKE_NUMBER.fullmatch(text)
        and not (len(text) == INPUTS and "," not in text)
    ):
        raise Refusal(
            msg(
                "The input pattern has become the number {value}, and zeros or dots may be lost. "
                "Format the column as text and type all {count} characters again.",
                value=text[:40],
                count=INPUTS,
            )
        )
    text = text.replace("…", "...")
    packed = text.replace(" ", "").upper()
    return packed if PATTERN.fullmatch(packed) else text


def _json(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError):
        raise Refusal(msg("This cell must be written as in the plan file, in JSON.")) from None
