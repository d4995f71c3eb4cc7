"""A Eurobalise group's place, size and spacing, from a list with a row for each balise."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.overlay import agreed
from telegrams.messages import Refusal, msg
from telegrams.plan.km import Chainage, Km, metres, millimetres

_USUAL_SPACING = 3


def lay_balises(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[ListRow], chainage: Chainage, had: int
) -> None:
    """`had` is the number of balises in the plan's group, or 0 for a new one."""
    rows: dict[int, list[ListRow]] = defaultdict(list)
    for entry in entries:
        rows[entry.values.get("n_pig", 0)].append(entry)

    if any(mapped.grid.failed(each.row, key) for each in entries for key in ("n_pig", "km")):
        return mapped.grid.excuse(entries[0].row, "km")
    if sorted(rows) != list(range(len(rows))):
        mapped.grid.excuse(entries[0].row, "km")
        cause = msg(
            "N_PIG must number a group's balises 0, 1, 2 and so on, but its rows have {numbers}.",
            numbers=tuple(sorted(rows)),
        )
        return mapped.grid.fault(entries[0].row, "n_pig", cause)
    _count(mapped, data, entries, len(rows), had)
    kms = [agreed(mapped, rows[number], "km") for number in sorted(rows)]
    if kms[0]:
        data["km"] = kms[0]
    if len(set(kms) - {None}) < 2:
        return None if kms[0] or not any(kms) else mapped.lack(rows[0][0].row, "km")
    if None in kms:
        return mapped.lack(rows[kms.index(None)][0].row, "km")
    return _space(mapped, data, entries, kms, chainage)


def _space(
    mapped: Mapped,
    data: dict[str, Any],
    entries: Sequence[ListRow],
    kms: Sequence[str],
    chainage: Chainage,
) -> None:
    """The direction and the spacing that the balises' positions give."""
    fault = partial(mapped.grid.fault, entries[0].row)
    try:
        steps = [b - a for a, b in pairwise(chainage.position(Km.parse(km)) for km in kms)]
    except Refusal as refusal:
        return fault("km", refusal.message)
    if len(set(steps)) > 1:
        cause = msg(
            "The balises lie at {places}, but a group has one spacing and one direction.",
            places=tuple(kms),
        )
        return fault("km", cause)
    shown, given = "rising" if steps[0] > 0 else "falling", agreed(mapped, entries, "direction")
    if given not in (None, shown):
        return fault("direction", msg("The balises lie in the order of the other direction."))
    if not given:
        mapped.report.notes.append(msg("Directions were taken from the order of the balises."))
    data["direction"] = shown
    spacing = agreed(mapped, entries, "spacing")
    if spacing is not None and millimetres(spacing) != abs(steps[0]):
        return fault("spacing", msg("The positions give another spacing."))
    if float(metres(abs(steps[0]))) != float(data.get("spacing", _USUAL_SPACING)):
        data["spacing"] = metres(abs(steps[0]))
    return None


def _count(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[ListRow], listed: int, had: int
) -> None:
    stated = agreed(mapped, entries, "balises")
    if stated is not None and stated < listed:
        cause = msg("The group has rows for {count} balises.", count=listed)
        mapped.grid.fault(entries[0].row, "balises", cause)
    elif stated is None and any("n_pig" in entry.values for entry in entries):
        data["balises"] = max(listed, had)
        if had > listed:
            note = msg("These groups keep the balises that the list has no row for: {names}.")
            mapped.mention(note, entries[0].title)
