"""Takes out of a list the rows that it says are dismantled or no longer valid."""

import datetime
from collections.abc import Sequence

from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.fields import DETAILS
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.tables.sheet import runs
from telegrams.exchange.transfer import some
from telegrams.exchange.validity import day_in, is_removed
from telegrams.exchange.vocabulary import VALUES, folded
from telegrams.messages import msg


def without_removed(mapped: Mapped, entries: Sequence[ListRow]) -> list[ListRow]:
    if not (mapped.has("status") or mapped.has("valid_to")):
        return list(entries)
    kept, gone = [], []
    unsure: dict[str, list[int]] = {}
    live = VALUES.spellings("in service")
    ended: dict[str, int] = {}
    silent = []
    for entry in entries:
        status, end = entry.values.pop("status", ""), entry.values.pop("valid_to", "")
        if is_removed(status) or (end and _is_past(mapped, entry.row, end)):
            gone.append(msg("{name} (row {row})", name=entry.title, row=entry.row))
            ended[entry.title.casefold()] = entry.row
            continue
        kept.append(entry)
        silent += [entry] * (not (status or end))
        if status and folded(status) not in live:
            unsure.setdefault(status[:40], []).append(entry.row)
    mapped.grid.pardon({each.row for each in entries} - {each.row for each in kept})
    for entry in silent:
        if (row := ended.get(entry.title.casefold())) and entry.values.keys() & DETAILS:
            cause = msg("Row {row} of this group is removed. Say whether this one is too.", row=row)
            mapped.grid.fault(entry.row, "status" if mapped.has("status") else "valid_to", cause)
    if gone:
        note = msg(
            "Left out, since the list says that they are removed or no longer valid: {names}. "
            "Nothing is removed from the plan.",
            names=tuple(gone),
        )
        mapped.report.notes.append(note)
    if unsure:
        states = [f"{state} ({', '.join(map(str, some(runs(unsure[state]))))})" for state in unsure]
        note = msg("Rows with these states were read as built: {names}.", names=some(states, 100))
        mapped.report.notes.append(note)
    return kept


def _is_past(mapped: Mapped, row: int, text: str) -> bool:
    if day := day_in(text):
        return day < datetime.date.today()
    cause = msg("“{text}” is not a date such as 2027-01-31.", text=text[:40])
    mapped.grid.fault(row, "valid_to", cause)
    return False
