"""ATC groups from a list: a row is a group, a balise, a code row, or one balise in a code row."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from telegrams.atc.words import BALISE_ORDER, Xyz
from telegrams.exchange.lists.entries import Entry
from telegrams.exchange.lists.fields import ATC, ATC_KEYS, BALISE, CODE_ROW, ETCS_KEYS
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.overlay import agreed, built, overlay, require
from telegrams.exchange.lists.positions import positions_of, set_offsets, settle_direction
from telegrams.exchange.lists.tracks import Tracks
from telegrams.exchange.tables.columns import put
from telegrams.exchange.transfer import Question, some
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import GROUP_TYPES, AtcBalise, AtcGroup, CodeRow
from telegrams.plan.values import UNKNOWN

_TYPE = re.compile(rf"[A-ZÅÄÖ][A-ZÅÄÖ/]|(?i:{'|'.join(GROUP_TYPES)})\b|\? ")
_NAMING = ("type", "place", "name")
_OWN = [column for column in ATC if column.key not in (*_NAMING, "km", "direction")]
_OF_BALISE = [column for column in BALISE if column.key != "telegram"]


def merge_atc(
    mapped: Mapped, present: Sequence[AtcGroup], entries: Sequence[Entry], tracks: Tracks
) -> tuple[AtcGroup, ...]:
    groups = list(present)
    waiting: dict[str, dict[int, AtcGroup]] = defaultdict(dict)
    for index, group in enumerate(present):
        waiting[group.label.casefold()][index] = group
    twins = []
    for label, on_tracks in _gathered(mapped, entries, set(waiting)).items():
        twins += [label] * (len(on_tracks) > 1)
        left = waiting[label.casefold()]
        same = {group.track: index for index, group in left.items() if group.track in on_tracks}
        others = [index for index in reversed(left) if index not in same.values()]
        if None in on_tracks and len(left) > 1:
            cause = msg("Several groups are called {name}. Give the track.", name=label)
            mapped.grid.fault(on_tracks[None][0].row, "", cause)
        for track, rows in on_tracks.items():
            found = same[track] if track in same else others.pop() if others else None
            data = _names(rows[0]) if found is None else present[found].data()
            if (made := _group(mapped, data, rows, tracks)) is None:
                continue
            if found is None:
                groups.append(made)
            else:
                groups[found] = made
    _tell(mapped, twins, groups[len(present) :])
    return tuple(groups)


def _tell(mapped: Mapped, twins: list[str], new: list[AtcGroup]) -> None:
    if twins:
        note = msg("These became one group on each of their tracks: {names}.", names=some(twins))
        mapped.report.notes.append(note)
    if any(UNKNOWN in (group.type, group.place) for group in new):
        note = msg("Where the list gives no type or place, it stands as “?”. Fill these in.")
        mapped.report.notes.append(note)


def _names(entry: Entry) -> dict[str, Any]:
    """From their own columns, or from one that holds "HS Hil 21"."""
    names = {key: entry.values[key] for key in _NAMING if key in entry.values}
    whole = names.pop("name", None) or entry.values.get("group", "")
    words = whole.split(" ", 2)
    split = dict(zip(_NAMING, words, strict=True)) if len(words) == 3 and _TYPE.match(whole) else {}
    if split and names.items() <= split.items() and not ("name" in entry.values and names):
        return split
    return {"type": UNKNOWN, "place": UNKNOWN, **names, "name": whole}


def _gathered(
    mapped: Mapped, entries: Sequence[Entry], known: set[str]
) -> dict[str, dict[str | None, list[Entry]]]:
    """By label and track. A row without a track joins the latest of its label."""
    found: dict[str, dict[str | None, list[Entry]]] = {}
    spelling: dict[str, str] = {}
    for entry in entries:
        names = _names(entry)
        label = " ".join(names[key] for key in _NAMING)
        if _identified(mapped, entry, names, label.casefold() in known):
            on_tracks = found.setdefault(spelling.setdefault(label.casefold(), label), {})
            track = entry.values.get("track") or next(reversed(on_tracks), None)
            if track and None in on_tracks:
                on_tracks[track] = on_tracks.pop(None)
            on_tracks.setdefault(track, []).append(entry)
    return found


def _identified(mapped: Mapped, entry: Entry, names: dict[str, Any], known: bool) -> bool:
    row, grid = entry.row, mapped.grid
    if any(grid.failed(row, key) for key in (*_NAMING, "group", "track")):
        return False
    if not (known or names["type"] != UNKNOWN or entry.values.keys() & (ATC_KEYS - ETCS_KEYS)):
        if mapped.has("nid_bg"):
            mapped.lack(row, "nid_bg")
        elif Question("nid_bg") not in mapped.questions:
            cause = msg(
                "No column tells what the groups are. A Eurobalise group needs its NID_BG, and an "
                "ATC group its type, place and name, or its balises."
            )
            mapped.complain(cause, Question("nid_bg"))
        return False
    if not names["name"]:
        mapped.lack(row, "name" if mapped.has("name") else "group")
        return False
    empty = [key for key in _NAMING[:2] if mapped.has(key) and names[key] == UNKNOWN]
    for key in (empty := [key for key in empty if key not in entry.values]):
        mapped.lack(row, key)
    return not empty


def _group(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[Entry], tracks: Tracks
) -> AtcGroup | None:
    overlay(mapped, data, entries, _OWN)
    if "km" not in data and not mapped.has("km") and tracks.plan.atc_groups:
        label = " ".join(data[key] for key in _NAMING)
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
    data["balises"] = _balises(mapped, data.get("balises", []), words)
    data["rows"] = _rows(mapped, data, [each for each in words if "aspect" in each[0].values])
    group = built(mapped, AtcGroup, data, entries)
    if not (group and positions):
        return group
    placed = built(mapped, AtcGroup, set_offsets(group, positions), entries)
    for entry in entries if placed else ():
        balise = placed and placed.balise(entry.values.get("balise", "A"))
        if balise and entry.values.get("offset", balise.offset) != balise.offset:
            mapped.grid.fault(entry.row, "offset", msg("The positions give another offset."))
    return placed


def _words(mapped: Mapped, entry: Entry) -> dict[str, str]:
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


def _agreed_words(
    mapped: Mapped, name: str, rows: Sequence[tuple[Entry, dict[str, str]]]
) -> str | None:
    keys = ("telegram", "x") if "balise" in rows[0][0].values else (name, f"{name}X")
    key = keys[not mapped.has(keys[0])]
    given = [Entry(entry.row, {key: sent[name]}) for entry, sent in rows if name in sent]
    telegram: str | None = agreed(mapped, given, key)
    return telegram


def _balises(
    mapped: Mapped, present: list[Any], words: Sequence[tuple[Entry, dict[str, str]]]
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
            telegram = _agreed_words(mapped, name, plain)
            if telegram or mapped.has("telegram") or mapped.has("x"):
                put(data, "telegram", telegram)
        sound = built(mapped, AtcBalise, data, own or [said[0][0]])
        balises[index : index + 1] = [sound.data() if sound else {"name": name}]
    if len(balises) > count:
        balises.sort(key=lambda each: BALISE_ORDER.index(each["name"]))
    return balises


def _rows(
    mapped: Mapped, group: dict[str, Any], words: Sequence[tuple[Entry, dict[str, str]]]
) -> list[Any]:
    """A row of the list updates the row of the same aspect, or is added last."""
    listed: dict[tuple[str, str | None], list[tuple[Entry, dict[str, str]]]] = defaultdict(list)
    latest: dict[str, str | None] = {}
    for entry, sent in words:
        aspect = entry.values["aspect"]
        latest[aspect] = entry.values.get("inputs", latest.get(aspect))
        listed[aspect, latest[aspect]].append((entry, sent))
    rows = list(group.get("rows", []))
    exact = {(row["aspect"], row.get("inputs")): n for n, row in enumerate(rows)}
    spare = defaultdict(list)
    for key, index in reversed(exact.items()):
        if key not in listed:
            spare[key[0]].append(index)
    for key, said in listed.items():
        others = spare[key[0]]
        if key not in exact and len(others) > 1:
            cause = msg("Several rows of the code table are called {name}.", name=key[0])
            mapped.grid.fault(said[0][0].row, "aspect", cause)
        index = exact[key] if key in exact else others.pop() if others else len(rows)
        data = dict(rows[index]) if index < len(rows) else {}
        rows[index : index + 1] = [_row(mapped, group, data, said)]
    return [row for row in rows if row]


def _row(
    mapped: Mapped,
    group: dict[str, Any],
    data: dict[str, Any],
    said: Sequence[tuple[Entry, dict[str, str]]],
) -> CodeRow | None:
    """The drawing repeats the words of a fixed balise in each row; the plan does not."""
    entries = [entry for entry, _ in said]
    overlay(mapped, data, entries, CODE_ROW)
    data["telegrams"] = dict(data.get("telegrams", {}))
    for balise in group["balises"]:
        name, fixed = balise["name"], balise.get("telegram")
        telegram = _agreed_words(mapped, name, said)
        if telegram and not fixed:
            data["telegrams"][name] = telegram
        elif telegram and telegram != fixed:
            cause = msg(
                "Balise {name} is fixed and sends {fixed}, not {words}.",
                name=name,
                fixed=fixed,
                words=telegram,
            )
            row = next(entry.row for entry, sent in said if name in sent)
            key = next((k for k in (name, f"{name}X", "telegram") if mapped.has(k)), "x")
            mapped.grid.fault(row, key, cause)
    return built(mapped, CodeRow, data, entries)
