"""The unit of a list's positions: addresses, metres, kilometres, or kilometre and metres apart."""

import re
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal

from telegrams.exchange.tables.cells import text_of
from telegrams.exchange.tables.reading import Grid
from telegrams.messages import msg

_PLAIN = re.compile(r"[0-9][0-9 ]{0,14}([.,][0-9]{1,15})?")
_THREE_DECIMALS = re.compile(r"[0-9]{1,4}[.,][0-9]{3}")
_METRES_ONLY = 10_000
"""No km address is this high."""
_APART, _CLOSE = 5_000, 20_000
"""Metres. A value is odd if it lies apart from the rest, but close to them in the other unit."""


def settle_unit(grid: Grid, chosen: Collection[int]) -> str:
    """The field of that unit. Its column is then the grid's "km". The user has said what the
    `chosen` columns hold."""
    given = [key for key in ("km", "kilometres", "metres") if key in grid.places]
    if not given:
        return "km"
    columns = [n for key in given for n in grid.places.pop(key)]
    grid.places["km"] = columns
    if len(given) > 1 or len(columns) > 1:
        _join(grid, given, chosen)
        return "km"
    texts = {row: text for row in grid.body if (text := text_of(grid.cell(row, "km") or ""))}
    plain = {row: text for row, text in texts.items() if _PLAIN.fullmatch(text)}
    if given != ["km"]:
        if columns[0] not in chosen:
            _require_one_unit(grid, plain, given[0], stated=True)
        return given[0]
    if 2 * len(plain) <= len(texts):
        return "km"
    name = grid.headings.get(columns[0], "")
    large = sum(_number(text) >= _METRES_ONLY for text in plain.values())
    decimals = sum(bool(_THREE_DECIMALS.fullmatch(text)) for text in plain.values())
    if large and large >= decimals:
        _require_one_unit(grid, plain, "metres", stated=False)
        note = msg("{name} was read as metres: it is too large for kilometres.", name=name)
        grid.report.notes.append(note)
        return "metres"
    if 2 * decimals > len(plain) or large:
        _require_one_unit(grid, plain, "kilometres", stated=False)
        grid.report.notes.append(
            msg("{name} was read as kilometres with three decimals.", name=name)
        )
        return "kilometres"
    cause = msg(
        "The column holds plain numbers such as {text}, not addresses such as 12+345. "
        "Read it as metres or as kilometres, unless Excel has added up the addresses.",
        text=next(iter(plain.values())),
    )
    if (beside := columns[0] + 1) in grid.used and are_split(grid, [columns[0], beside]):
        cause = msg(
            "The column holds whole numbers such as {text}. If column {other} holds the metres "
            "past that kilometre, read that column as metres. If not, say this column's unit.",
            text=next(iter(plain.values())),
            other=grid.column_name(beside),
        )
    grid.fault(grid.row, "km", cause)
    return "km"


def _number(text: str) -> Decimal:
    return Decimal(text.replace(" ", "").replace(",", "."))


def _require_one_unit(grid: Grid, plain: dict[int, str], unit: str, stated: bool) -> None:
    """If the unit is not `stated` by the heading, each value must look like one of that unit."""
    numbers = {row: _number(text) for row, text in plain.items()}
    decimals = {row for row, text in plain.items() if _THREE_DECIMALS.fullmatch(text)}
    if unit == "metres":
        sure = _span(n for row, n in numbers.items() if n >= 1000 and row not in decimals)
        odd = {row for row, n in numbers.items() if n < 1000 and _strays(n, n * 1000, sure)}
        if not stated:
            odd |= decimals
        elif sure or max(numbers.values(), default=0) < 1000:
            for row in sorted(row for row in decimals if 1 <= numbers[row] < 1000):
                cause = msg(
                    "“{text}” may be metres, or thousands of metres. Write the positions as "
                    "addresses such as 12+345, or without three decimals.",
                    text=plain[row],
                )
                grid.fault(row, "km", cause)
    else:
        sure = _span(n * 1000 for n in numbers.values() if n != int(n) and n < _METRES_ONLY)
        odd = {row for row, n in numbers.items() if n >= _METRES_ONLY or _strays(n * 1000, n, sure)}
        if not stated:
            odd |= {row for row, n in numbers.items() if n == int(n) and row not in decimals}
    for row in sorted(odd):
        cause = msg(
            "“{text}” may be in another unit than the column's other values, which look like "
            "{unit}. Write all in one unit, or as addresses such as 12+345.",
            text=plain[row],
            unit=msg("metres") if unit == "metres" else msg("kilometres"),
        )
        grid.fault(row, "km", cause)


def _span(metres: Iterable[Decimal]) -> list[Decimal]:
    """The lowest and the highest, if there are any."""
    ordered = sorted(metres)
    return ordered[:1] + ordered[-1:]


def _strays(metres: Decimal, otherwise: Decimal, sure: list[Decimal]) -> bool:
    if not sure:
        return False
    low, high = sure
    apart, close = (max(low - each, each - high, Decimal(0)) for each in (metres, otherwise))
    return apart > _APART and close <= _CLOSE and close < apart


def _join(grid: Grid, given: list[str], chosen: Collection[int]) -> None:
    """Two columns are the kilometre and the metres past its post, if their values allow that."""
    columns = grid.places["km"]
    if given == ["km"] and set(columns) <= set(chosen):
        return
    if len(columns) != 2 or given[-1:] != ["metres"] or not are_split(grid, columns):
        cause = msg(
            "Several columns hold a position, and they are not a kilometre and the metres past "
            "it. Say which one places the group, and what the others hold."
        )
        grid.fault(grid.row, "km", cause)
        return
    for row, cells in grid.body.items():
        pair = [text_of(cells.get(n, "")) for n in columns]
        if all(pair):
            cells[columns[0]], cells[columns[1]] = _whole(pair[0]), pair[1].removeprefix("+")
            if not _split(pair):
                cause = msg(
                    "“{km}” and “{metres}” are not a kilometre and the metres past it.",
                    km=pair[0][:40],
                    metres=pair[1][:40],
                )
                grid.fault(row, "km", cause)
    note = msg(
        "{km} and {metres} were read together, as the kilometre and the metres past it.",
        km=grid.headings.get(columns[0], ""),
        metres=grid.headings.get(columns[1], ""),
    )
    grid.report.notes.append(note)


def are_split(grid: Grid, columns: Sequence[int]) -> bool:
    """Whether most rows of the two columns are a kilometre and the metres past its post."""
    pairs = [[text_of(cells.get(n, "")) for n in columns] for cells in grid.body.values()]
    pairs = [each for each in pairs if all(each)]
    return 2 * sum(map(_split, pairs)) > len(pairs)


def _whole(text: str) -> str:
    return re.sub(r"[.,]0$", "", text)


def _split(pair: list[str]) -> bool:
    """12 and 12345 is the same place said twice. A long kilometre may reach past 1000 m."""
    km, metres = _whole(pair[0]), pair[1].removeprefix("+").strip()
    if not (km.isascii() and km.isdigit() and len(km) < 5 and _PLAIN.fullmatch(metres)):
        return False
    past = _number(metres)
    return past < 1000 or (past < 2000 and int(km) != 1)
