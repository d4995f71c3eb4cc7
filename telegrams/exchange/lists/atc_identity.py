"""Which ATC group each row of a list speaks of."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.fields import ATC_KEYS, ETCS_KEYS
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.matching import may_be
from telegrams.exchange.transfer import Question, some
from telegrams.messages import msg
from telegrams.plan.atc import GROUP_TYPES, AtcGroup
from telegrams.plan.model import Plan
from telegrams.plan.serials import numbered, place_key
from telegrams.plan.values import UNKNOWN

_TYPE = re.compile(rf"[A-ZÅÄÖ][A-ZÅÄÖ/]|(?i:{'|'.join(GROUP_TYPES)})\b|\? ")
NAMING = ("type", "place", "name")


def matched_groups(
    mapped: Mapped, plan: Plan, entries: Sequence[ListRow]
) -> Iterator[tuple[int | None, list[ListRow]]]:
    """The rows of each group, with its index in the plan or None for a new one.

    A group is known by its place and running number. Without a number it is known by its type,
    place and name, if it lies near.
    """
    present = plan.atc_groups
    listed = _gathered(mapped, entries, {group.label.casefold() for group in present})
    numbers = _by_serial(plan)
    claimed: dict[int, list[ListRow]] = {}
    for rows in (rows for on_tracks in listed.values() for rows in on_tracks.values()):
        index = numbers.get(_serial_in(rows))
        if index is None or not _is_meant(present[index], rows):
            continue
        if claimed.setdefault(index, rows) is not rows:
            cause = msg("Row {row} has this running number too.", row=claimed[index][0].row)
            mapped.grid.fault(rows[0].row, "serial", cause)
            mapped.grid.excuse(claimed[index][0].row, "serial")
    by_number = {rows[0].row: index for index, rows in claimed.items()}
    waiting: dict[str, dict[int, AtcGroup]] = defaultdict(dict)
    for index, group in enumerate(present):
        if index not in claimed:
            waiting[group.label.casefold()][index] = group
    twins = []
    for (label, _), on_tracks in listed.items():
        twins += [label] * (len(on_tracks) > 1)
        for track, rows in on_tracks.items():
            found = by_number.get(rows[0].row)
            if found is None:
                found = _namesake(mapped, waiting[label.casefold()], rows, track, set(on_tracks))
            yield found, rows
    if twins:
        note = msg("These became one group on each of their tracks: {names}.", names=some(twins))
        mapped.report.notes.append(note)


def name_by_serial(entries: Sequence[ListRow], plan: Plan) -> None:
    """Gives a row that has only a place and a running number the name of the plan's group."""
    numbers = _by_serial(plan)
    for entry in entries:
        nameless = entry.values.keys().isdisjoint({"name", "group", "nid_bg"})
        if nameless and (index := numbers.get(_serial_in([entry]))) is not None:
            group = plan.atc_groups[index]
            entry.values.update(type=entry.values.get("type", group.type), name=group.name)


def label_in(entry: ListRow) -> str:
    names = names_in(entry)
    return " ".join(names[key] for key in NAMING)


def names_in(entry: ListRow) -> dict[str, Any]:
    """From their own columns, or from one that holds "HS Hil 21"."""
    names = {key: entry.values[key] for key in NAMING if key in entry.values}
    whole = names.pop("name", None) or entry.values.get("group", "")
    words = whole.split(" ", 2)
    split = dict(zip(NAMING, words, strict=True)) if len(words) == 3 and _TYPE.match(whole) else {}
    if split and names.items() <= split.items() and not ("name" in entry.values and names):
        return split
    return {"type": UNKNOWN, "place": UNKNOWN, **names, "name": whole}


def _by_serial(plan: Plan) -> dict[tuple[str, int | None], int]:
    groups = enumerate(numbered(plan).atc_groups)
    return {(place_key(group.place), group.serial): index for index, group in groups}


def _serial_in(rows: Sequence[ListRow]) -> tuple[str, int | None]:
    return place_key(names_in(rows[0])["place"]), _first(rows, "serial")


def _first(rows: Sequence[ListRow], key: str) -> Any:
    return next((entry.values[key] for entry in rows if key in entry.values), None)


def _is_meant(group: AtcGroup, rows: Sequence[ListRow]) -> bool:
    """A number that the plan only implies by its order does not outweigh another name."""
    return group.serial is not None or group.label.casefold() == label_in(rows[0]).casefold()


def _namesake(
    mapped: Mapped,
    left: dict[int, AtcGroup],
    rows: Sequence[ListRow],
    track: str | None,
    listed: set[str | None],
) -> int | None:
    """Takes from the plan's groups of this name the one that the rows mean, if any. The list has
    the name on the `listed` tracks."""
    km, serial = _first(rows, "km"), _first(rows, "serial")
    free = {
        index: group
        for index, group in left.items()
        if (serial is None or group.serial is None)
        and (group.track == track or group.track not in listed)
    }
    near = [index for index, group in free.items() if may_be(group, track, km)]
    near = [index for index in near if free[index].track == track] or near
    if len(near) > 1:
        cause = msg(
            "Several groups are called {name}. Give the track or the running number.",
            name=free[near[0]].label,
        )
        mapped.grid.fault(rows[0].row, "", cause)
    elif not near and (far := next((g for g in free.values() if g.place != UNKNOWN), None)):
        cause = msg(
            "The plan's {name} lies at {there}, far from {km}. If it is the same group, give its "
            "running number; if not, give it another name.",
            name=far.label,
            there=str(far.km),
            km=km,
        )
        mapped.grid.fault(rows[0].row, "km", cause)
    if not near:
        return None
    if left.pop(near[0]).place == UNKNOWN:
        note = msg("The list gives no place, so these are known by track, name and km: {names}.")
        mapped.mention(note, rows[0].title)
    return near[0]


def _gathered(
    mapped: Mapped, entries: Sequence[ListRow], known: set[str]
) -> dict[tuple[str, int | None], dict[str | None, list[ListRow]]]:
    """By label and running number, and by track. A row that lacks either of the last two joins
    the latest of its label."""
    found: dict[tuple[str, int | None], dict[str | None, list[ListRow]]] = {}
    spelling: dict[str, str] = {}
    serials = {
        label_in(e).casefold(): e.values["serial"] for e in entries[::-1] if "serial" in e.values
    }
    for entry in entries:
        label = label_in(entry)
        if _identified(mapped, entry, names_in(entry), (key := label.casefold()) in known):
            serials[key] = entry.values.get("serial", serials.get(key))
            on_tracks = found.setdefault((spelling.setdefault(key, label), serials[key]), {})
            track = entry.values.get("track") or next(reversed(on_tracks), None)
            if track and None in on_tracks:
                on_tracks[track] = on_tracks.pop(None)
            on_tracks.setdefault(track, []).append(entry)
    return found


def _identified(mapped: Mapped, entry: ListRow, names: dict[str, Any], known: bool) -> bool:
    row, grid = entry.row, mapped.grid
    if any(grid.failed(row, key) for key in (*NAMING, "group", "track")):
        return False
    if not (known or names["type"] != UNKNOWN or entry.values.keys() & (ATC_KEYS - ETCS_KEYS)):
        if mapped.has("nid_bg"):
            mapped.lack(row, "nid_bg")
            return False
        if grid.places.keys() & (ATC_KEYS - ETCS_KEYS):
            grid.fault(row, "group", msg("The row gives neither a group's type nor its balises."))
            return False
        grid.excuse(row, "group")
        if Question("nid_bg") not in mapped.questions:
            cause = msg(
                "No column tells what the groups are. A Eurobalise group needs its NID_BG, and an "
                "ATC group its type, place and name, or its balises."
            )
            mapped.ask(cause, Question("nid_bg"))
        return False
    if not names["name"]:
        mapped.lack(row, "name" if mapped.has("name") else "group")
        return False
    empty = [key for key in NAMING[:2] if mapped.has(key) and names[key] == UNKNOWN]
    for key in (empty := [key for key in empty if key not in entry.values]):
        mapped.lack(row, key)
    return not empty
