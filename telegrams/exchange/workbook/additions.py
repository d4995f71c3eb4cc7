"""A workbook that lacks a sheet or a column says nothing of its data, so the draft keeps what it
has there."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from telegrams.exchange.matching import same_objects
from telegrams.exchange.vocabulary import HEADINGS, SHEETS
from telegrams.messages import Message, msg
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.proposed import Placing
from telegrams.plan.validation import validated
from telegrams.plan.values import Item

ADDED = frozenset(
    """
    points track_crossings joins buffer_stops derailers insulated_joints level_crossings
    distant_signals forbidden_routes simultaneous_routes
    track_circuits lines.high_speed settings.interlocking
    speed_restrictions rbcs.nid_c etcs_groups.nid_c settings.etcs.stop_in_sr
    etcs_groups.roles.switchable etcs_groups.roles.stop_shunting_inbound
    rooms.proposed coders.proposed atc_groups.proposed etcs_groups.proposed signal_points.proposed
    tracks.from tracks.to tracks.length tracks.speed_sections signal_points.kind
    atc_groups.belongs_to atc_groups.rows.means atc_groups.rows.leads_to
    trains.brake_percentage trains.brake_position trains.brake_steps trains.emergency_build_up
    trains.service_build_up trains.rotating_mass trains.traction_cut_off trains.traction_interface
    trains.service_interface trains.speed_inaccuracy trains.position_inaccuracy
    """.split()  # noqa: SIM905
) | {f"settings.placing.{key}" for key in Placing.model_fields}
"""What the first workbooks lack: lists of the plan, and keys as "list.key"."""


def is_added(name: str) -> bool:
    """Of a sheet or a column. What belongs to an added list is added too."""
    return name in ADDED or name.partition(".")[0] in ADDED


def with_unstated(plan: Plan, base: Plan, lacking: Collection[str]) -> tuple[Plan, list[Message]]:
    """The workbook's plan with what `base` has for the sheets and columns that it is `lacking`."""
    kept = []
    for name in sorted(set(map(_path, lacking))):
        section, _, key = name.partition(".")
        if section != Plan.section and section not in SECTIONS:  # a sheet of the settings
            section, key = Plan.section, name
        if section == Plan.section:
            if key == "last_serials":
                plan = plan.model_copy(update={key: base.last_serials})
                continue
            settings = _with_value(plan.settings, base.settings, key)
            if settings != plan.settings:
                plan = plan.model_copy(update=dict(settings))
                kept.append(HEADINGS.title(key))
            continue
        items = tuple(_with_key(plan, base, section, key)) if key else base.of(section)
        if items != plan.of(section):
            plan = plan.model_copy(update={section: items})
            title = SHEETS.title(name)
            kept.append(
                f"{SHEETS.title(section)}: {HEADINGS.title(key)}" if "." in title else title
            )
    note = msg("Not in this workbook, and kept from the draft: {names}.", names=tuple(kept))
    return plan, [note] if kept else []


def _path(name: str) -> str:
    """The columns of a code table are not named as the plan's keys."""
    name = re.sub(r"\.rows\.([NPABC])[XYZ]$", r".rows.telegrams.\1", name)
    return re.sub(r"\.rows\.[0-9]+$", ".rows.inputs", name)


def _with_key(plan: Plan, base: Plan, section: str, key: str) -> Iterator[Item]:
    for old, new in same_objects(base, plan, section):
        if new:
            yield _with_value(new, old, key) if old else new


def _with_value(new: Item, old: Item, key: str) -> Item:
    data = new.data()
    _copy(data, old.data(), key.split("."))
    return validated(type(new), data)


def _copy(new: Any, old: Any, steps: list[str]) -> None:
    """The elements of a list are matched by their first value, such as the name of a role."""
    step, *rest = steps
    if isinstance(new, list):
        left = list(old)
        for element in new:
            first = next(iter(element.items()))
            if twin := next((each for each in left if first in each.items()), None):
                left.remove(twin)
                _copy(element, twin, steps)
    elif step in old and not rest:
        new[step] = old[step] if new.get(step, {}) == {} else new[step]
    elif step in old and (step in new or step == "telegrams"):
        _copy(new.setdefault(step, {}), old[step], rest)
