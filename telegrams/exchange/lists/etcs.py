"""Eurobalise groups from a list. A group takes a row for each of its roles and packets."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from telegrams.exchange.lists.entries import Entry
from telegrams.exchange.lists.fields import ETCS, ROLE
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.overlay import agreed, built, overlay, require
from telegrams.exchange.lists.tracks import Tracks
from telegrams.exchange.tables.columns import put
from telegrams.exchange.transfer import some
from telegrams.messages import msg
from telegrams.plan.etcs import Etcs, EtcsGroup, Role


def merge_etcs(
    mapped: Mapped, present: Sequence[EtcsGroup], entries: Sequence[Entry], tracks: Tracks
) -> tuple[EtcsGroup, ...]:
    groups = list(present)
    indices: dict[int, list[int]] = defaultdict(list)
    for index, group in enumerate(present):
        indices[group.nid_bg].append(index)
    listed: dict[int, list[Entry]] = defaultdict(list)
    for entry in entries:
        if "nid_bg" in entry.values:
            listed[entry.values["nid_bg"]].append(entry)
    for nid_bg, rows in listed.items():
        index, *twins = indices[nid_bg] or [len(groups)]
        if twins:
            cause = msg("The plan has several groups with this NID_BG.")
            mapped.grid.fault(rows[0].row, "nid_bg", cause)
        data = groups[index].data() if indices[nid_bg] else {}
        if made := _group(mapped, data, rows, tracks):
            groups[index : index + 1] = [made]
    if len(groups) > len(present) and not mapped.has("balises"):
        note = msg("The list gives no number of balises, so new Eurobalise groups have two.")
        mapped.report.notes.append(note)
    return tuple(groups)


def _group(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[Entry], tracks: Tracks
) -> EtcsGroup | None:
    overlay(mapped, data, entries, ETCS)
    if (name := agreed(mapped, entries, "group")) and name != str(data["nid_bg"]):
        data["name"] = name
    tracks.place(data, entries)
    require(mapped, data, entries, "track", "km", "direction")
    if mapped.has("packets"):
        data["packets"] = [
            entry.values["packets"] for entry in entries if "packets" in entry.values
        ]
    if mapped.has("role"):
        data["roles"] = _roles(mapped, data.get("roles", []), entries)
    return built(mapped, EtcsGroup, data, entries)


def _roles(mapped: Mapped, present: list[Any], entries: Sequence[Entry]) -> list[Role]:
    """The list's roles replace the group's, but a role keeps what the list has no column for."""
    roles, left = [], list(present)
    for entry in entries:
        if not any(column.key in entry.values for column in ROLE.values()):
            continue
        same = (n for n, each in enumerate(left) if each["role"] == entry.values.get("role"))
        data = {} if (index := next(same, None)) is None else left.pop(index)
        for key, column in ROLE.items():
            if mapped.has(column.key):
                put(data, key, entry.values.get(column.key))
        if role := built(mapped, Role, data, [entry], "role."):
            roles.append(role)
    return roles


def settings_from(mapped: Mapped, present: Etcs | None, entries: Sequence[Entry]) -> Etcs | None:
    """A list never changes the settings of a plan that has them, and must agree with them."""
    wanted = present.data() if present else {}
    for key in ("nid_c", "version"):
        others = defaultdict(list)
        for entry in entries:
            if (
                key in entry.values
                and wanted.setdefault(key, entry.values[key]) != entry.values[key]
            ):
                others[entry.values[key]].append(entry.row)
        for value, rows in others.items():
            cause = msg(
                "A plan has one such value, here {wanted}. These rows have {value}: {rows}.",
                wanted=wanted[key],
                value=value,
                rows=some(rows, 30),
            )
            mapped.grid.fault(rows[0], key, cause)
    if present or not entries:
        return present
    if len(wanted) == 2:
        return built(mapped, Etcs, wanted, entries)
    if "nid_c" in wanted:
        note = msg(
            "The ETCS settings are left to fill in. The list has NID_C {nid_c}, which is stored "
            "only together with an ETCS version.",
            nid_c=wanted["nid_c"],
        )
    else:
        note = msg("The ETCS settings are left to fill in: they need a version and a NID_C.")
    mapped.report.notes.append(note)
    return None
