"""A list, laid over a plan or made into one of its own. A list never removes a group."""

from collections import defaultdict
from collections.abc import Sequence

from telegrams.exchange.lists.atc import merge_atc
from telegrams.exchange.lists.entries import Entry, entries
from telegrams.exchange.lists.etcs import merge_etcs, settings_from
from telegrams.exchange.lists.fields import ATC_KEYS, ETCS_KEYS, FIELDS
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.lists.overlay import agreed
from telegrams.exchange.lists.tracks import Tracks
from telegrams.exchange.tables.reading import checked
from telegrams.exchange.tables.sheet import Sheet
from telegrams.exchange.transfer import Imported, Options
from telegrams.messages import msg
from telegrams.plan.atc import Coder
from telegrams.plan.limits import too_long
from telegrams.plan.model import FORMAT, Plan
from telegrams.plan.validation import Fault, InvalidPlan, validated

# Registers give these for every object, and they say nothing about what a Eurobalise sends.
_HARMLESS = ("type", "place")


def read_list(sheets: Sequence[Sheet], options: Options, base: Plan | None) -> Imported:
    plan = base or validated(Plan, {"format": FORMAT, "name": options.name})
    mapped = Mapped(sheets, options)
    rows = entries(mapped)
    tracks = Tracks(mapped, plan, rows)
    atc, etcs = _by_system(mapped, rows)
    changes = {
        "atc_groups": merge_atc(mapped, plan.atc_groups, atc, tracks),
        "etcs_groups": merge_etcs(mapped, plan, etcs, tracks),
        "etcs": settings_from(mapped, plan, etcs),
        "coders": _coders(mapped, plan.coders, rows),
        "lines": (*plan.lines, *tracks.new_lines),
        "tracks": (*plan.tracks, *tracks.new_tracks),
    }
    mapped.require_sound()
    for section, objects in changes.items():
        if isinstance(objects, tuple | list) and (excess := too_long((section,), len(objects))):
            raise InvalidPlan([Fault(excess.path, excess.cause)], {})
    tracks.tell()
    notes = tuple(dict.fromkeys(mapped.report.notes))
    return Imported(plan.model_copy(update=changes), notes, base is not None, mapped.survey)


def _by_system(mapped: Mapped, rows: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """A row with a NID_BG is a Eurobalise group."""
    atc: list[Entry] = []
    etcs: list[Entry] = []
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


def _coders(mapped: Mapped, present: Sequence[Coder], rows: Sequence[Entry]) -> tuple[Coder, ...]:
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
