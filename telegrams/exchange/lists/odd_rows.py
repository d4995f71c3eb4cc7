"""What a fault in a row costs: its whole group, so that no code table is ever half read."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence

from telegrams.exchange.lists.atc_identity import label_in
from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.fields import DETAILS, IDENTIFYING
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.transfer import Problem
from telegrams.messages import msg
from telegrams.network.kilometres import as_number
from telegrams.plan.km import Km

_GROUP_LENGTH = 30_000
"""Millimetres within which a nameless row may be a balise of another row's group."""


def groups_at_fault(
    mapped: Mapped, entries: Sequence[ListRow], rows: Collection[int]
) -> tuple[list[list[ListRow]], int] | None:
    """The rows of each group that has one of these, and the number of groups in the list.

    None if a row cannot be told from the groups that would be left.
    """
    grid = mapped.grid
    details = grid.places.keys() & DETAILS
    groups: dict[Hashable, list[ListRow]] = defaultdict(list)
    for entry in entries:
        groups[_owner(mapped, entry)].append(entry)
    odd = {key: own for key, own in groups.items() if any(each.row in rows for each in own)}
    if unread := sorted(set(rows) - {entry.row for entry in entries}):
        if unread[0] <= grid.row:
            return None
        if details:
            _unowned(mapped, unread[0])
            return None
        odd |= {row: [ListRow(row, {})] for row in unread}
    doubtful: set[int] = set()
    for own in (own for own in odd.values() if not _is_named(mapped, own[0])):
        if any(grid.cell(each.row, key) is not None for each in own for key in details):
            if not (stretches := _stretches(own)):
                _unowned(mapped, own[0].row)
                return None
            doubtful |= {each + step for each in stretches for step in (-1, 0, 1)}
    if doubtful:
        odd |= {key: own for key, own in groups.items() if doubtful & _stretches(own)}
    return list(odd.values()), len(groups.keys() | odd.keys())


def _unowned(mapped: Mapped, row: int) -> None:
    cause = msg("This row may be part of any group, so no group can be known to be whole.")
    mapped.report.problems.append(Problem(cause, mapped.grid.sheet.name, row))


def _owner(mapped: Mapped, entry: ListRow) -> Hashable:
    if not _is_named(mapped, entry):
        cells = tuple(mapped.grid.cell(entry.row, key) for key in IDENTIFYING)
        return cells if any(cells) else entry.row
    if "nid_bg" in entry.values:
        return "nid_bg", entry.values["nid_bg"]
    return label_in(entry).casefold()


def _is_named(mapped: Mapped, entry: ListRow) -> bool:
    if "nid_bg" in entry.values:
        return True
    naming = ("nid_bg", "group", "type", "place", "name")
    return bool(entry.values.keys() & {"group", "name"}) and not any(
        mapped.grid.failed(entry.row, key) for key in naming
    )


def _stretches(entries: Sequence[ListRow]) -> set[int]:
    """Which stretches of one group's length the rows lie in."""
    places = (Km.parse(each.values["km"]) for each in entries if "km" in each.values)
    return {as_number(place) // _GROUP_LENGTH for place in places}
