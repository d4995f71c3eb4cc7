"""The rows of a list, laid over the code table of an ATC group."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from telegrams.exchange.lists.aspects import aspect_key
from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.fields import CODE_ROW
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.overlay import (
    agreed,
    built,
    overlay,
)
from telegrams.messages import msg
from telegrams.plan.atc import CodeRow


def code_rows(
    mapped: Mapped, group: dict[str, Any], words: Sequence[tuple[ListRow, dict[str, str]]]
) -> list[Any]:
    """A row of the list updates the row of the same aspect, or is added last."""
    listed: dict[tuple[str, str | None], list[tuple[ListRow, dict[str, str]]]] = defaultdict(list)
    latest: dict[str, str | None] = {}
    rows = list(group.get("rows", []))
    count, names = len(rows), _aspect_names(mapped, rows, [entry for entry, _ in words])
    for entry, sent in words:
        aspect = entry.values["aspect"] = names[entry.values["aspect"]]
        latest[aspect] = entry.values.get("inputs", latest.get(aspect))
        listed[aspect, latest[aspect]].append((entry, sent))
    untouched = dict(enumerate(rows))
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
        untouched.pop(index, None)
        if 0 < count <= index:
            note = msg("The code tables have no such aspects, so rows were added: {names}.")
            mapped.mention(note, f"{said[0][0].title}: {key[0]}")
    for row in untouched.values() if listed else ():
        note = msg("Code rows that the list does not give keep their words: {names}.")
        mapped.mention(note, f"{words[0][0].title}: {row['aspect']}")
    return [row for row in rows if row]


def _aspect_names(mapped: Mapped, rows: list[Any], entries: Sequence[ListRow]) -> dict[str, str]:
    """For each aspect of the list, its spelling in the code table, or else the list's first."""
    listed = {entry.values["aspect"]: entry for entry in reversed(entries)}
    spellings: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for row in rows:
        spellings[aspect_key(row["aspect"])][row["aspect"]] = None
    inputs = {entry.values["aspect"]: entry.values.get("inputs") for entry in entries}
    names = {}
    for name, entry in reversed(listed.items()):
        known = spellings[aspect_key(name)]
        # Other inputs tell two rows of the list apart, however alike their names.
        same = [
            k for k in known if not (inputs[name] and inputs.get(k)) or inputs[k] == inputs[name]
        ]
        names[name] = name if name in known or not same else same[0]
        known[names[name]] = None
        if names[name] != name and len(same) > 1:
            cause = msg("“{name}” may be any of {names}.", name=name, names=tuple(same))
            mapped.grid.fault(entry.row, "aspect", cause)
        elif names[name] != name:
            note = msg("Aspects that were read in another spelling: {names}.")
            mapped.mention(note, f"“{name}” → “{names[name]}”")
    return names


def _row(
    mapped: Mapped,
    group: dict[str, Any],
    data: dict[str, Any],
    said: Sequence[tuple[ListRow, dict[str, str]]],
) -> CodeRow | None:
    """The drawing repeats the words of a fixed balise in each row; the plan does not."""
    entries = [entry for entry, _ in said]
    overlay(mapped, data, entries, CODE_ROW)
    data["telegrams"] = dict(data.get("telegrams", {}))
    for balise in group["balises"]:
        name, fixed = balise["name"], balise.get("telegram")
        telegram = agreed_words(mapped, name, said)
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


def agreed_words(
    mapped: Mapped, name: str, rows: Sequence[tuple[ListRow, dict[str, str]]]
) -> str | None:
    keys = ("telegram", "x") if "balise" in rows[0][0].values else (name, f"{name}X")
    key = keys[not mapped.has(keys[0])]
    given = [ListRow(entry.row, {key: sent[name]}) for entry, sent in rows if name in sent]
    telegram: str | None = agreed(mapped, given, key)
    return telegram
