"""A plan as a workbook."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from telegrams.atc.meanings import meaning_text, summary
from telegrams.atc.words import BaliseName, Xyz
from telegrams.exchange.tables.cells import PATTERN, to_cell
from telegrams.exchange.tables.code_rows import INPUT_COLUMNS, WORD_COLUMNS, word_cells
from telegrams.exchange.tables.columns import Column, value_at
from telegrams.exchange.tables.sheet import Head, HeadedTable, Value
from telegrams.exchange.tables.text import quoted
from telegrams.exchange.tables.xlsx_writer import write_xlsx
from telegrams.exchange.transfer import Exported
from telegrams.exchange.vocabulary import SHEETS
from telegrams.exchange.workbook.layout import (
    KEY,
    REMARKS,
    SETTING,
    VALUE,
    Detail,
    SectionLayout,
    Shape,
    sections,
    settings_section,
)
from telegrams.messages import Message, msg, verbatim
from telegrams.plan.atc import AtcGroup, CodeRow
from telegrams.plan.model import FORMAT, Plan
from telegrams.plan.values import Item

_ABOUT = (
    msg("This workbook holds a whole facility. Importing it replaces the whole draft."),
    msg(
        "Each row is one object. Columns with a dark heading must be filled in. An empty cell "
        "means that the value is absent or has its default."
    ),
    msg(
        "Balises, code tables, roles, speeds and the like have sheets of their own, whose first "
        "column names the object that they belong to, such as HS Hil 21. If you rename an "
        "object, rename it there too. The order of the rows is kept."
    ),
    msg(
        "In the code tables an input is 1, 0, B for flashing, or a dot where it is not used. AX "
        "is the X word of balise A. Fixed, error and default telegrams stand with the balises."
    ),
    msg(
        "Write a km address as 12+345 and a telegram as 4,12,0. Where a cell holds a list, put "
        "each value on a line of its own (Alt+Enter). Paste values only, so that text stays text."
    ),
    msg("Leave the running number of a new ATC group empty, and it gets the next one."),
)


def write_workbook(plan: Plan) -> Exported:
    top = settings_section()
    data = plan.model_copy(update={each.name: () for each in sections()}).data()
    rows = [[c.title, cell] for c, cell in zip(top.columns, _row(top, data), strict=True)]
    tables = [
        HeadedTable(
            SHEETS.title(top.name), [SETTING.head(), replace(VALUE.head(), lines=True)], rows
        )
    ]
    tables += [_detail_table(detail, [plan], [data], [""]) for detail in top.details]
    for section in sections():
        tables += _tables(section, plan.of(section.name))
    return Exported(write_xlsx([verbatim(quoted(plan.name)), *_ABOUT], tables))


def write_template() -> Exported:
    return write_workbook(Plan(format=FORMAT, name=str(msg("New facility"))))


def _tables(section: SectionLayout, items: Sequence[Item]) -> Iterator[HeadedTable]:
    data = [item.data() for item in items]
    heads = [column.head() for column in section.columns]
    rows = [_row(section, each) for each in data]
    keys = labels = [item.label for item in items]
    counts = Counter(labels)
    if section.details and len(counts) < len(labels):
        keys = _unique(labels, counts)
        heads.append(KEY.head())
        for row, label, key in zip(rows, labels, keys, strict=True):
            row.append(to_cell(KEY, key) if key != label else None)
    frozen = next((n + 1 for n, c in enumerate(section.columns) if c.key == "name"), 1)
    yield HeadedTable(SHEETS.title(section.name), heads, rows, frozen)
    yield from (_detail_table(detail, items, data, keys) for detail in section.details)


def _unique(labels: list[str], counts: Counter[str]) -> list[str]:
    keys, last = [], Counter[str]()
    for label in labels:
        key = label
        while counts[label] > 1 and key in counts:
            last[label] += 1
            key = f"{label} #{last[label]}"
        keys.append(key)
    return keys


def _row(section: SectionLayout, data: dict[str, Any]) -> list[Value]:
    values = {column: value_at(data, column) for column in section.columns}
    return [
        to_cell(column, True if column.key in section.switches and value is not None else value)
        for column, value in values.items()
    ]


def _detail_table(
    detail: Detail, items: Sequence[Item], data: Sequence[dict[str, Any]], keys: Sequence[str]
) -> HeadedTable:
    rows: list[list[Value]] = []
    for item, each, key in zip(items, data, keys, strict=True):
        owner = [to_cell(detail.owner, key)] if detail.owner else []
        found = value_at(each, Column(detail.key)) or ()
        for index, element in enumerate(found.items() if isinstance(found, dict) else found):
            values = _values(detail, element)
            rows.append(owner + list(map(to_cell, detail.columns, values)))
            if detail.shape is Shape.CODE_ROW and isinstance(item, AtcGroup):
                rows[-1] += _remarks(item, item.rows[index])
    heads = [column.head() for column in (detail.owner, *detail.columns) if column]
    if detail.shape is Shape.CODE_ROW:
        return HeadedTable(SHEETS.title(detail.name), _code_heads(heads), rows, 2, banded=True)
    return HeadedTable(SHEETS.title(detail.name), heads, rows, banded=bool(detail.owner))


def _values(detail: Detail, element: Any) -> Sequence[Any]:
    if detail.shape is Shape.VALUE:
        return [element]
    if detail.shape is Shape.CODE_ROW:
        element = dict(element)
        for name, telegram in element["telegrams"].items() if "telegrams" in element else ():
            element |= word_cells(telegram, WORD_COLUMNS[name])
        if PATTERN.fullmatch(element.get("inputs", "")):
            element |= zip((c.key for c in INPUT_COLUMNS), element.pop("inputs"), strict=True)
    if isinstance(element, dict):
        return [value_at(element, column) for column in detail.columns]
    first, *rest = element
    return [
        int(first) if detail.columns[0].head().numeric and str(first).isdigit() else first,
        *rest,
    ]


def _code_heads(heads: list[Head]) -> list[Head]:
    words = [column.key for three in WORD_COLUMNS.values() for column in three]
    narrow = {*words, *(column.key for column in INPUT_COLUMNS)}
    blocks = {"1", *words[::3], Column("inputs").title}
    return [
        *(replace(h, narrow=h.title in narrow, begins_block=h.title in blocks) for h in heads),
        *(column.head(remark=True) for column in REMARKS),
    ]


def _remarks(group: AtcGroup, row: CodeRow) -> list[Value]:
    fixed = "  ".join(f"{each.name} {each.telegram}" for each in group.balises if each.fixed)
    sent = group.sent(row)
    complete = sent and len(sent) == len(group.balises)
    return [fixed or None, str(_meaning(tuple(sent.items())) if complete else msg("incomplete"))]


@lru_cache(maxsize=4096)
def _meaning(sent: tuple[tuple[BaliseName, Xyz], ...]) -> Message:
    return meaning_text(summary(dict(sent)))
