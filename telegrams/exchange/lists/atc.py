"""ATC groups from a list: a row is a group, a balise, a code row, or one balise in a code row."""

from collections.abc import Sequence
from typing import Any

from telegrams.atc.words import BALISE_ORDER, Xyz
from telegrams.exchange.lists.atc_identity import NAMING, label_in, matched_groups, names_in
from telegrams.exchange.lists.code_tables import agreed_words, code_rows
from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.fields import ATC, BALISE, CODE_ROW
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.overlay import (
    KEPT,
    built,
    is_cleared,
    named_apart,
    overlay,
    require,
)
from telegrams.exchange.lists.positions import positions_of, set_offsets, settle_direction
from telegrams.exchange.lists.tracks import Tracks
from telegrams.exchange.tables.columns import put
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcBalise, AtcGroup
from telegrams.plan.model import Plan
from telegrams.plan.values import UNKNOWN

_OWN = [column for column in ATC if column.key not in (*NAMING, "km", "direction")]
_OF_BALISE = [column for column in BALISE if column.key != "telegram"]


def merge_atc(
    mapped: Mapped, plan: Plan, entries: Sequence[ListRow], tracks: Tracks
) -> tuple[AtcGroup, ...]:
    groups, new = list(plan.atc_groups), []
    for found, rows in matched_groups(mapped, plan, entries):
        data = {} if found is None else groups[found].data()
        if found is None or groups[found].label.casefold() != label_in(rows[0]).casefold():
            names = names_in(rows[0]).items()
            data |= {key: name for key, name in names if name != UNKNOWN or key not in data}
        if (made := _group(mapped, data, rows, tracks)) is None:
            continue
        if found is None:
            new.append(made)
        else:
            groups[found] = made
    if any(UNKNOWN in (group.type, group.place) for group in new):
        note = msg("Where the list gives no type or place, it stands as “?”. Fill these in.")
        mapped.report.notes.append(note)
    sites = {(group.track, group.km, group.direction): group.label for group in groups}
    for group in new:
        if other := sites.get((group.track, group.km, group.direction)):
            note = msg(
                "These new groups lie just where the plan has another. If it is the same, give "
                "it the plan's name or running number: {names}."
            )
            mapped.mention(note, f"{group.label} ({other})")
    taken = {group.label for group in groups}
    return (*groups, *(named_apart(mapped, group, taken) for group in new))


def _group(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[ListRow], tracks: Tracks
) -> AtcGroup | None:
    overlay(mapped, data, entries, _OWN)
    if "km" not in data and not mapped.has("km") and tracks.plan.atc_groups:
        label = " ".join(data[key] for key in NAMING)
        cause = msg("The plan has no group {name}, and the list does not place it.", name=label)
        mapped.grid.fault(entries[0].row, "", cause)
        return None
    tracks.place(data, entries)
    positions = positions_of(mapped, data, entries, tracks.chainage(data.get("track", "")))
    settle_direction(mapped, data, entries, positions)
    require(mapped, data, entries, "track", "km")
    if "km" in data and not any(mapped.grid.failed(entry.row, "km") for entry in entries):
        require(mapped, data, entries, "direction")
    else:
        mapped.grid.excuse(entries[0].row, "direction")
    words = [(entry, _words(mapped, entry)) for entry in entries]
    was_fixed = {each["name"] for each in data.get("balises", []) if "telegram" in each}
    data["balises"] = _balises(mapped, data.get("balises", []), words)
    data["rows"] = code_rows(mapped, data, [each for each in words if "aspect" in each[0].values])
    group = built(mapped, AtcGroup, data, entries)
    for each in group.balises if group else ():
        own = (e for e, sent in words if each.name in sent and "aspect" not in e.values)
        coded = group and any(each.name in row.telegrams for row in group.rows)
        if each.fixed and coded and each.name not in was_fixed and (entry := next(own, None)):
            cause = msg(
                "The code table gives the words of balise {name}, so the row needs an aspect.",
                name=each.name,
            )
            mapped.grid.fault(entry.row, "aspect", cause)
    if not (group and positions):
        return group
    placed = built(mapped, AtcGroup, set_offsets(group, positions), entries)
    for entry in entries if placed else ():
        balise = placed and placed.balise(entry.values.get("balise", "A"))
        if balise and entry.values.get("offset", balise.offset) != balise.offset:
            mapped.grid.fault(entry.row, "offset", msg("The positions give another offset."))
    return placed


def _words(mapped: Mapped, entry: ListRow) -> dict[str, str]:
    """What the row says that balises send, by their names."""
    values, row = entry.values, entry.row
    keys: dict[str, str] = {name: name for name in BALISE_ORDER if name in values}
    if "balise" not in values and any(column.key in values for column in BALISE):
        mapped.lack(row, "balise")
    elif "telegram" in values and keys.setdefault(values["balise"], "telegram") != "telegram":
        mapped.grid.fault(row, values["balise"], msg("The row gives these words twice."))
    if "aspect" not in values and any(column.key in values for column in CODE_ROW):
        mapped.lack(row, "aspect")
    found = {}
    for name, key in keys.items():
        try:
            found[name] = str(Xyz.parse(values[key]))
        except Refusal as refusal:
            mapped.grid.fault(row, key, refusal.message)
    return found


def _balises(
    mapped: Mapped, present: list[Any], words: Sequence[tuple[ListRow, dict[str, str]]]
) -> list[Any]:
    """Words in a row without an aspect are a fixed telegram."""
    balises, count = list(present), len(present)
    for name in BALISE_ORDER:
        own = [entry for entry, _ in words if entry.values.get("balise") == name]
        said = [(e, sent) for e, sent in words if name in sent or e.values.get("balise") == name]
        if not said:
            continue
        index = next((n for n, each in enumerate(balises) if each["name"] == name), len(balises))
        data = dict(balises[index]) if index < len(balises) else {"name": name}
        if own:
            overlay(mapped, data, own, _OF_BALISE)
        if plain := [each for each in said if "aspect" not in each[0].values]:
            telegram = agreed_words(mapped, name, plain)
            if telegram or is_cleared(own, "telegram"):
                put(data, "telegram", telegram)
            elif "telegram" in data and (mapped.has("telegram") or mapped.has("x")):
                mapped.mention(KEPT, f"{own[0].title}: {name}")
        sound = built(mapped, AtcBalise, data, own or [said[0][0]])
        balises[index : index + 1] = [sound.data() if sound else {"name": name}]
    if len(balises) > count:
        balises.sort(key=lambda each: BALISE_ORDER.index(each["name"]))
    return balises
