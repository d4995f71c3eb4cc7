"""An ATC group's km, direction and offsets, from a list that gives each balise its own position."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from telegrams.atc.words import BALISE_ORDER
from telegrams.derive.placing import offsets
from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.fields import FIELDS
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.overlay import agreed
from telegrams.exchange.transfer import Question
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import Chainage, Km, metres
from telegrams.plan.values import sign

_LONGEST_GROUP = 100_000
"""Millimetres, with a wide margin."""


def positions_of(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[ListRow], chainage: Chainage
) -> dict[str, int]:
    """Sets the group's km. Empty if all rows give the same, which is then the group's."""
    by_balise: dict[str, list[ListRow]] = {}
    for entry in entries:
        if "km" in entry.values:
            by_balise.setdefault(entry.values.get("balise", "A"), []).append(entry)
    kms = {name: agreed(mapped, rows, "km") for name, rows in by_balise.items()}
    if "A" in kms:
        data["km"] = kms["A"]
    elif kms and set(kms.values()) != {data.get("km")}:
        if not any(mapped.grid.failed(entry.row, "km") for entry in entries):
            cause = msg("A group lies at its A balise, and no row gives the position of that.")
            mapped.grid.fault(entries[0].row, "km", cause)
        return {}
    found = {}
    for name, km in kms.items() if len(set(kms.values())) > 1 else ():
        try:
            found[name] = chainage.position(Km.parse(km))
        except Refusal as refusal:
            mapped.grid.fault(by_balise[name][0].row, "km", refusal.message)
    for name, position in found.items():
        row = by_balise[name][0].row
        if row in mapped.leads and abs(position - found.get("A", position)) > _LONGEST_GROUP:
            cause = msg("The row names no group, and lies too far off to be of the group above.")
            mapped.grid.fault(row, "km", cause)
    return found if len(found) == len(kms) else {}


def settle_direction(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[ListRow], positions: dict[str, int]
) -> None:
    """A train meets P, A, B, C and N in that order. Any other order settles nothing."""
    first = entries[0]
    name = first.values.get("group") or f"{data['type']} {data['place']} {data['name']}"
    along = [positions[each] for each in BALISE_ORDER if each in positions]
    steps = {(b > a) - (b < a) for a, b in pairwise(along)}
    shown = "rising" if steps == {1} else "falling" if steps == {-1} else None
    if answer := mapped.answers["direction"].get(name.casefold()):
        try:
            first.values.setdefault("direction", mapped.grid.parsed(FIELDS["direction"], answer))
        except Refusal as refusal:
            mapped.grid.fault(first.row, "direction", refusal.message)
    given = agreed(mapped, entries, "direction")
    if shown and given and shown != given:
        cause = msg("The balises lie in the order of the other direction.")
        mapped.grid.fault(first.row, "direction", cause)
    if direction := given or shown:
        data["direction"] = direction
    elif positions and "direction" not in data:
        mapped.questions[Question("direction", name, FIELDS["direction"].choices)] = None
        cause = msg(
            "The balises of {group} do not lie in the order P, A, B, C, N either way, so its "
            "direction must be given.",
            group=name,
        )
        mapped.grid.fault(first.row, "direction", cause)
    if shown and not given:
        mapped.report.notes.append(msg("Directions were taken from the order of the balises."))


def set_offsets(group: AtcGroup, positions: dict[str, int]) -> dict[str, Any]:
    """The group as data. An offset is written only where the usual steps do not give it."""
    data, usual = group.data(), offsets(group)
    for balise in data["balises"]:
        if (position := positions.get(balise["name"])) is not None:
            offset = metres((position - positions["A"]) * sign(group.direction))
            if offset != usual[balise["name"]]:
                balise["offset"] = offset
    return data
