"""A list, laid over a plan or made into one of its own. A list never removes a group."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from telegrams.exchange.lists.atc import merge_atc
from telegrams.exchange.lists.atc_identity import name_by_serial
from telegrams.exchange.lists.entries import ListRow, entries
from telegrams.exchange.lists.etcs import merge_etcs, settings_from
from telegrams.exchange.lists.fields import ATC_KEYS, ETCS_KEYS, FIELDS
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.odd_rows import groups_at_fault
from telegrams.exchange.lists.overlay import agreed
from telegrams.exchange.lists.states import without_removed
from telegrams.exchange.lists.tracks import Tracks
from telegrams.exchange.matching import with_renames
from telegrams.exchange.tables.reading import checked
from telegrams.exchange.tables.sheet import Worksheet, runs
from telegrams.exchange.transfer import BadFile, Imported, Options, some
from telegrams.messages import Message, msg
from telegrams.plan.atc import Coder
from telegrams.plan.model import FORMAT, Plan
from telegrams.plan.validation import require_room, validated

# Registers give these for every object, and they say nothing about what a Eurobalise sends.
_HARMLESS = ("type", "place")
_MOST_ROUNDS = 10


def read_list(sheets: Sequence[Worksheet], options: Options, base: Plan | None) -> Imported:
    """A group with a fault is left out whole. If that is more than half of the groups, it is
    rather the list that is misread, and it is refused."""
    plan = base or validated(Plan, {"format": FORMAT, "name": options.name})
    mapped = Mapped(sheets, options)
    listed = without_removed(mapped, entries(mapped))
    name_by_serial(listed, plan)
    report, notes = mapped.report, list(mapped.report.notes)
    odd: list[list[ListRow]] = []
    for _ in range(_MOST_ROUNDS):
        report.notes[:], mapped.mentions = notes, {}
        out = {entry.row for group in odd for entry in group}
        rows = [replace(each, values=dict(each.values)) for each in listed if each.row not in out]
        result = _merged(mapped, plan, rows)
        mapped.require_few_faults()
        if mapped.unusable:
            break
        if mapped.grid.faulty_rows <= out:
            faults = BadFile(report.problems).problems
            left_out = (*(each.message for each in faults), *map(_left_out, odd))
            said = tuple(dict.fromkeys([*report.notes, *mapped.mentioned()]))
            return Imported(result, said, base is not None, mapped.survey, left_out)
        found = groups_at_fault(mapped, listed, mapped.grid.faulty_rows)
        if found is None or 2 * len(found[0]) > found[1]:
            break
        odd = found[0]
    raise BadFile(report.problems, mapped.survey)


def _left_out(group: Sequence[ListRow]) -> Message:
    rows = some(runs(entry.row for entry in group), 30)
    if name := group[0].title:
        return msg("{name} is left out whole. Its rows: {rows}.", name=name, rows=rows)
    return msg("Rows that are left out: {rows}.", rows=rows)


def _merged(mapped: Mapped, plan: Plan, rows: Sequence[ListRow]) -> Plan:
    tracks = Tracks(mapped, plan, rows)
    atc, etcs = _by_system(mapped, rows)
    changes = {
        "atc_groups": merge_atc(mapped, plan, atc, tracks),
        "etcs_groups": merge_etcs(mapped, plan, etcs, tracks),
        "etcs": settings_from(mapped, plan, etcs),
        "coders": _coders(mapped, plan.coders, rows),
        "lines": (*plan.lines, *tracks.new_lines),
        "tracks": (*plan.tracks, *tracks.new_tracks),
    }
    for section, objects in changes.items():
        if isinstance(objects, tuple | list):
            require_room(section, len(objects))
    tracks.tell()
    result = plan.model_copy(update=changes)
    for section in ("atc_groups", "etcs_groups"):
        pairs = zip(plan.of(section), result.of(section), strict=False)
        renames = {old.label: new.label for old, new in pairs if old.label != new.label}
        result = with_renames(result, section, renames)
    return result


def _by_system(mapped: Mapped, rows: Sequence[ListRow]) -> tuple[list[ListRow], list[ListRow]]:
    """A row with a NID_BG is a Eurobalise group."""
    atc: list[ListRow] = []
    etcs: list[ListRow] = []
    for entry in rows:
        is_etcs = mapped.grid.cell(entry.row, "nid_bg") is not None
        foreign = sorted(entry.values.keys() - (ETCS_KEYS if is_etcs else ATC_KEYS))
        if foreign and not is_etcs:
            mapped.lack(entry.row, "nid_bg")
            continue
        for key in foreign:
            if key in _HARMLESS:
                note = msg("{field} was left out for Eurobalise groups.", field=FIELDS[key].title)
                mapped.report.notes.append(note)
            else:
                cause = msg("This belongs to an ATC group, but the row has a NID_BG.")
                mapped.grid.fault(entry.row, key, cause)
        (etcs if is_etcs else atc).append(entry)
    return atc, etcs


def _coders(mapped: Mapped, present: Sequence[Coder], rows: Sequence[ListRow]) -> tuple[Coder, ...]:
    """A coder is created if the list gives its type."""
    listed = defaultdict(list)
    for entry in rows:
        if "coder" in entry.values and "coder_type" in entry.values:
            listed[entry.values["coder"]].append(entry)
    known, new = {coder.name: coder for coder in reversed(present)}, []
    for name, given in listed.items():
        kind, place = agreed(mapped, given, "coder_type"), (mapped.grid, given[0].row, "coder")
        if name not in known:
            new.append(checked(Coder, {"name": name, "type": kind}, lambda _, at=place: at))  # type: ignore[misc]
        elif known[name].type != kind:
            cause = msg("In the plan, {name} is of type {type}.", name=name, type=known[name].type)
            mapped.grid.fault(given[0].row, "coder_type", cause)
    return (*present, *filter(None, new))
