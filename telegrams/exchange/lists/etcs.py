"""Eurobalise groups from a list. A group takes a row for each of its roles and packets."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.eurobalises import lay_balises
from telegrams.exchange.lists.fields import ETCS, FIELDS, ROLE
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.overlay import (
    KEPT,
    agreed,
    built,
    is_cleared,
    named_apart,
    overlay,
    require,
)
from telegrams.exchange.lists.tracks import Tracks
from telegrams.exchange.tables.columns import put
from telegrams.exchange.transfer import some
from telegrams.messages import msg
from telegrams.plan.etcs import Etcs, EtcsGroup, Role
from telegrams.plan.model import Plan


def merge_etcs(
    mapped: Mapped, plan: Plan, entries: Sequence[ListRow], tracks: Tracks
) -> tuple[EtcsGroup, ...]:
    """A group is known by its NID_C and NID_BG, or by its NID_BG where the rows give no NID_C."""
    present, home = plan.etcs_groups, _home(plan, entries)
    groups = list(present)
    indices: dict[tuple[int | None, int], list[int]] = defaultdict(list)
    for index, group in enumerate(present):
        for nid_c in {None, home if group.nid_c is None else group.nid_c}:
            indices[nid_c, group.nid_bg].append(index)
    new = []
    for (nid_c, nid_bg), rows in _by_identity(mapped, entries).items():
        index, *twins = indices[nid_c, nid_bg] or [len(groups)]
        if twins:
            cause = msg("The plan has several groups with this NID_BG.")
            mapped.grid.fault(rows[0].row, "nid_bg", cause)
        data = groups[index].data() if indices[nid_c, nid_bg] else {}
        if nid_c not in (None, home):
            data["nid_c"] = nid_c
        if not (made := _group(mapped, data, rows, tracks)):
            continue
        if indices[nid_c, nid_bg]:
            groups[index] = made
            continue
        new.append(made)
        if not any(entry.values.keys() & {"balises", "n_pig"} for entry in rows):
            note = msg(
                "The list gives no number of balises, so these new groups have two: {names}."
            )
            mapped.mention(note, made.label)
    taken = {group.label for group in groups}
    return (*groups, *(named_apart(mapped, group, taken) for group in new))


def _home(plan: Plan, entries: Sequence[ListRow]) -> int | None:
    """The NID_C of the plan's settings, or else the list's first."""
    listed = (entry.values["nid_c"] for entry in entries if "nid_c" in entry.values)
    return plan.etcs.nid_c if plan.etcs else next(listed, None)


def _by_identity(
    mapped: Mapped, entries: Sequence[ListRow]
) -> dict[tuple[int | None, int], list[ListRow]]:
    """A row without a NID_C takes that of the other rows with its NID_BG."""
    rows = [entry for entry in entries if "nid_bg" in entry.values]
    stated: dict[int, set[int]] = defaultdict(set)
    for entry in rows:
        if "nid_c" in entry.values:
            stated[entry.values["nid_bg"]].add(entry.values["nid_c"])
    listed: dict[tuple[int | None, int], list[ListRow]] = defaultdict(list)
    for entry in rows:
        nid_bg = entry.values["nid_bg"]
        countries = {entry.values["nid_c"]} if "nid_c" in entry.values else stated[nid_bg]
        if len(countries) > 1:
            cause = msg("The list has this NID_BG under several NID_C, so the row must say which.")
            mapped.grid.fault(entry.row, "nid_c", cause)
        else:
            listed[next(iter(countries), None), nid_bg].append(entry)
    return listed


def _group(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[ListRow], tracks: Tracks
) -> EtcsGroup | None:
    had = data.get("balises", 2) if "km" in data else 0
    by_balise = any(
        "n_pig" in each.values or mapped.grid.failed(each.row, "n_pig") for each in entries
    )
    overlay(mapped, data, entries, (c for c in ETCS if c.key != "km" or not by_balise))
    number = "/".join(str(data[key]) for key in ("nid_c", "nid_bg") if key in data)
    if (name := agreed(mapped, entries, "group")) and name != number:
        data["name"] = name
    tracks.place(data, entries)
    if by_balise:
        lay_balises(mapped, data, entries, tracks.chainage(data.get("track", "")), had)
    require(mapped, data, entries, "track", "km", "direction")
    packets = [entry.values["packets"] for entry in entries if "packets" in entry.values]
    roles = _roles(mapped, data.get("roles", []), entries)
    for key, field, listed in (("packets", "packets", packets), ("roles", "role", roles)):
        if by_balise and key == "roles":
            listed = list(dict.fromkeys(roles))
        if not (listed or is_cleared(entries, field)):
            if mapped.has(field) and data.get(key):
                mapped.mention(KEPT, f"{entries[0].title}: {FIELDS[field].title}")
            continue
        now = packets if key == "packets" else [role.role for role in roles]
        for old in data.get(key, ()):
            if (name := old if key == "packets" else old["role"]) not in now:
                note = msg("The list's roles and packets replace a group's own. These go: {names}.")
                mapped.mention(note, f"{entries[0].title}: {name[:40]}")
        data[key] = listed
    if by_balise and packets and len({each.values.get("n_pig") for each in entries}) > 1:
        cause = msg("A plan gives packets to the group, and cannot tie one to a balise.")
        mapped.grid.fault(entries[0].row, "packets", cause)
    return built(mapped, EtcsGroup, data, entries)


def _roles(mapped: Mapped, present: list[Any], entries: Sequence[ListRow]) -> list[Role]:
    """The list's roles replace the group's, but a role keeps what its row does not state."""
    roles, left = [], list(present)
    for entry in entries:
        if not any(column.key in entry.values for column in ROLE.values()):
            continue
        same = (n for n, each in enumerate(left) if each["role"] == entry.values.get("role"))
        data = {} if (index := next(same, None)) is None else left.pop(index)
        for key, column in ROLE.items():
            if column.key in entry.values or column.key in entry.cleared:
                put(data, key, entry.values.get(column.key))
        if role := built(mapped, Role, data, [entry], "role."):
            roles.append(role)
    return roles


def settings_from(mapped: Mapped, plan: Plan, entries: Sequence[ListRow]) -> Etcs | None:
    """A list never changes the settings of a plan that has them, and must agree with them.

    It may bring further NID_C, but one that shares none with the plan is taken to be another's.
    """
    present = plan.etcs
    wanted = present.data() if present else {}
    listed = {entry.values["nid_c"] for entry in entries if "nid_c" in entry.values}
    known = {_home(plan, entries), *(group.nid_c for group in plan.etcs_groups)}
    if listed & known:
        wanted["nid_c"] = _home(plan, entries)
        if further := tuple(sorted(listed - known)):
            note = msg(
                "The list also has NID_C {further}. Those groups get it as their own.",
                further=further[:10],
            )
            mapped.report.notes.append(note)
    for key in ("version",) if listed & known else ("nid_c", "version"):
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
            mapped.unusable = True
    if present or not entries:
        return present
    if len(wanted) == 2:
        settings = built(mapped, Etcs, wanted, entries)
        mapped.unusable |= settings is None
        return settings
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
