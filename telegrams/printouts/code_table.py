"""A group's code table (kodtabell), as on the drawing. It copes with an unfinished group."""

from collections.abc import Iterator, Sequence

from telegrams.atc.coders import INPUTS
from telegrams.atc.meanings import meaning_text, summary
from telegrams.atc.words import BaliseName, Xyz
from telegrams.derive.coding import AnyCoding, Occasion, in_order
from telegrams.etcs.meanings import explain_packet
from telegrams.etcs.telegram import Telegram
from telegrams.findings import Finding
from telegrams.messages import joined, msg
from telegrams.plan.atc import AtcGroup, CodeRow
from telegrams.printouts.document import (
    Block,
    Document,
    Heading,
    Paragraph,
    Table,
    Text,
    TitleBlock,
    Value,
    mono,
)
from telegrams.printouts.group_facts import group_facts, with_file_names
from telegrams.printouts.states import state_title, states, telegram_text

_COLUMNS: tuple[BaliseName, ...] = ("N", "P", "A", "B", "C")
_LEGEND = msg("Inputs: 1 on, 0 off, B flashing, a dot not used.")


def code_table(
    coding: AnyCoding, title_block: TitleBlock, errors: Sequence[Finding] = ()
) -> Document:
    """`errors` are printed below the table, so that the paper never hides them."""
    group = coding.group
    blocks: list[Block] = [group_facts(coding)]
    blocks.append(_atc(group, coding) if isinstance(group, AtcGroup) else _etcs(coding))
    if any(each.inputs for each in coding.emissions):
        blocks.append(Paragraph(_LEGEND))
    if errors:
        rows = tuple((mono(each.rule), each.object, each.message) for each in errors)
        blocks += [
            Heading(msg("Errors that must be corrected")),
            Table((msg("Rule"), msg("Object"), msg("Finding")), rows),
        ]
    title = msg("Code table, {group}", group=group.label)
    return Document(title, with_file_names(title_block, coding), tuple(blocks), landscape=True)


def _atc(group: AtcGroup, coding: AnyCoding) -> Table:
    names = [name for name in _COLUMNS if name in coding.channels]
    lines: list[tuple[Text, str, dict[BaliseName, Xyz]]] = [
        (_row_title(row), row.inputs or "", group.sent(row)) for row in group.rows
    ]
    lines += [
        (state.title, "", state.words)
        for state in states(coding.emissions)
        if state.occasion is not Occasion.ROW and not (lines and state.occasion is Occasion.FIXED)
    ]
    patterns = [inputs for _, inputs, _ in lines if inputs]
    # A pattern of the wrong length has no place in twelve columns, and is shown as typed.
    spread = all(len(pattern) == INPUTS for pattern in patterns)
    inputs: list[Text] = [str(n + 1) for n in range(INPUTS)] if spread else [msg("Inputs")]
    rows: list[tuple[Value, ...]] = []
    for title, pattern, sent in lines:
        shown = (pattern or [""] * INPUTS) if spread else [pattern]
        rows.append(
            (
                title,
                *(map(mono, shown) if patterns else ()),
                *(word for name in names for word in _words(sent.get(name))),
                meaning_text(summary(sent)) if len(sent) == len(names) else msg("incomplete"),
            )
        )
    words = [name + word for name in names for word in "XYZ"]
    return Table(
        (msg("Aspect"), *(inputs if patterns else ()), *words, msg("Meaning")), tuple(rows)
    )


def _row_title(row: CodeRow) -> Text:
    """With what the designer has stated, since the check rests on it."""
    stated = [msg("stands for {aspect}", aspect=row.means)] if row.means else []
    stated += [msg("leads to {ways}", ways="; ".join(row.leads_to))] if row.leads_to else []
    return joined([row.aspect, *stated], "\n") if stated else row.aspect


def _words(words: Xyz | None) -> Iterator[Value]:
    return map(mono, (words.x, words.y, words.z) if words else "???")


def _etcs(coding: AnyCoding) -> Block:
    rows = tuple(
        (
            state_title(each),
            mono(each.inputs or ""),
            each.balise,
            telegram_text(telegram),
            _packet_titles(telegram),
        )
        for each in in_order(coding.emissions)
        if isinstance(telegram := each.telegram, Telegram)
    )
    if not rows:
        return Paragraph(msg("No telegram can be derived for this group yet."))
    return Table((msg("State"), msg("Inputs"), "N_PIG", msg("Telegram"), msg("Meaning")), rows)


def _packet_titles(telegram: Telegram) -> Text:
    titles = {packet.number: explain_packet(packet).title for packet in telegram.packets}
    return joined((joined([f"P{number}", title], " ") for number, title in titles.items()), "\n")
