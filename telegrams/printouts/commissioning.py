"""The commissioning sheet: each state to bring about, and the telegrams to expect in it."""

from collections.abc import Iterator, Sequence
from itertools import product

from telegrams.atc import coders
from telegrams.atc.coders import InputUse
from telegrams.atc.meanings import meaning_text, summary
from telegrams.derive.coding import AnyCoding, Occasion
from telegrams.messages import joined, msg
from telegrams.printouts.document import (
    TICK,
    Block,
    Document,
    Paragraph,
    Table,
    Text,
    TitleBlock,
    Value,
    mono,
)
from telegrams.printouts.group_facts import group_facts, with_file_names
from telegrams.printouts.states import PrintedState, states, telegram_text

_POSSIBLE = {
    InputUse.UNUSED: coders.UNUSED,
    InputUse.STEADY: coders.OFF + coders.ON,
    InputUse.FLASH: coders.OFF + coders.ON + coders.FLASHING,
}


def commissioning_sheet(coding: AnyCoding, title_block: TitleBlock) -> Document:
    """For a group without errors."""
    found = states(coding.emissions)
    patterns = [state.inputs for state in found if state.inputs]
    illegal = illegal_inputs(patterns)
    # One error telegram is inspected (K161168 2 d): the first, if the inputs can bring it about.
    steps = [
        (state, illegal if state.occasion is Occasion.ERROR else state.inputs)
        for state in found
        if state.occasion is not Occasion.ERROR or (state.name == "error1") == bool(illegal)
    ]
    blocks: list[Block] = [
        group_facts(coding),
        _atc(coding, steps) if found[0].words else _etcs(coding, steps),
        *map(Paragraph, _notes(coding, bool(patterns), illegal)),
        Table((msg("Inspected by"), msg("Date"), msg("Remarks")), (("\n\n", "", ""),)),
    ]
    title = msg("Commissioning sheet, {group}", group=coding.group.label)
    return Document(title, with_file_names(title_block, coding), tuple(blocks), landscape=True)


def illegal_inputs(patterns: Sequence[str]) -> str | None:
    """A combination of the inputs in use that no row has, if there is one."""
    if not patterns:
        return None
    rows = coders.Selector(patterns)
    combinations = product(*(_POSSIBLE[use] for use in coders.input_uses(patterns)))
    return next((each for each in map("".join, combinations) if not rows.rows(each)), None)


def _notes(coding: AnyCoding, has_inputs: bool, illegal: str | None) -> Iterator[Text]:
    if has_inputs and coding.t1:
        yield msg("Keep the inputs stable for T1, {time} ms, before reading.", time=coding.t1)
    if has_inputs and illegal is None:
        yield msg(
            "Every combination of the inputs has a row, so none is illegal. "
            "Inspect one of error telegrams 2 to 4 instead."
        )


def _action(state: PrintedState, inputs: str | None) -> Text:
    if inputs:
        return joined(_settings(inputs), "\n")
    return {
        Occasion.FIXED: msg("Read the balises."),
        Occasion.ROW: msg("Have the interlocking give this aspect."),
        Occasion.ERROR: msg("Bring about the fault."),
        Occasion.DEFAULT: msg("Disconnect the cable of each controlled balise."),
    }[state.occasion]


def _settings(inputs: str) -> Iterator[Text]:
    words = {coders.ON: msg("On"), coders.FLASHING: msg("Flashing"), coders.OFF: msg("Off")}
    for wanted, word in words.items():
        if numbers := tuple(n for n, state in enumerate(inputs, 1) if state == wanted):
            yield joined([word, coders.inputs_text(numbers)], ": ")


def _atc(coding: AnyCoding, steps: list[tuple[PrintedState, str | None]]) -> Table:
    balises = (msg("Balise {name}", name=name) for name in coding.channels)
    return Table(
        (msg("State"), msg("Do this"), *balises, msg("Meaning"), msg("As expected")),
        tuple(
            (
                state.title,
                _action(state, inputs),
                *(mono(state.sent[name]) for name in coding.channels),
                meaning_text(summary(state.words)),
                TICK,
            )
            for state, inputs in steps
        ),
    )


def _etcs(coding: AnyCoding, steps: list[tuple[PrintedState, str | None]]) -> Table:
    """A fixed balise is listed once, with the first state."""
    rows: list[tuple[Value, ...]] = [
        (state.title, _action(state, inputs), name, telegram_text(state.sent[name]), TICK)
        for number, (state, inputs) in enumerate(steps)
        for name, channel in coding.channels.items()
        if channel != 0 or number == 0
    ]
    columns = (msg("State"), msg("Do this"), "N_PIG", msg("Telegram"), msg("As expected"))
    return Table(columns, tuple(rows))
