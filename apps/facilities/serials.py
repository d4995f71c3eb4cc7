"""A code file's name is given once, never changes and is never reused (K161151, K161179)."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from django.db.models import Max

from apps.facilities.models import Facility, RetiredSerial
from apps.facilities.rows import BATCH, tables
from telegrams.derive.identities import atc_stem
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.compare import paired
from telegrams.plan.model import Plan
from telegrams.plan.serials import numbered, place_key

Edited: TypeAlias = tuple[AtcGroup | None, AtcGroup | None]
"""A group before and after an edit: None before it is added, and after it is removed."""


def with_serial(facility: Facility, group: AtcGroup, before: AtcGroup | None) -> AtcGroup:
    [(_, numbered_group)] = with_serial_each(facility, [(before, group)])
    assert numbered_group
    return numbered_group


def with_serial_each(facility: Facility, edited: Iterable[Edited]) -> list[Edited]:
    """A group keeps its number. One that is new, or moves to another place, gets the next.
    So does one whose place changes its letter case, since the old name never changes."""
    rows: Any = tables()["atc_groups"].objects.filter(facility=facility)
    in_use = rows.values_list("place").annotate(Max("serial")).order_by()
    given = _highest((place_key(p), n) for p, n in [*facility.last_serials.items(), *in_use])
    result: list[Edited] = []
    retired = []
    for before, group in edited:
        if before and group and _stem(before) == atc_stem(group.place, before.serial or 0):
            _require_same_name(before, group)
            result.append((before, group.model_copy(update={"serial": before.serial})))
            continue
        retired += [before] if before else []
        if group:
            last = given.get(place_key(group.place), 0)
            serial = last + 1 if before or group.serial is None else group.serial
            if serial <= last:
                raise Refusal(
                    msg(
                        "Running numbers up to {last} have been given in {place}.",
                        last=last,
                        place=group.place,
                    )
                )
            given[place_key(group.place)] = serial
            group = group.model_copy(update={"serial": serial})
        result.append((before, group))
    retire(facility, retired)
    return result


def with_serials(facility: Facility, plan: Plan, before: Plan) -> Plan:
    """A plan that is to replace the draft, with the numbers that its groups already have."""
    in_use = {_number(group): group for group in before.atc_groups}
    retired = {(each.place, each.serial): each.label for each in facility.retired_serials.all()}
    groups = []
    for old, group in paired(before.atc_groups, plan.atc_groups):
        if group is None:
            continue
        if old:
            _require_same_name(old, group)
            group = group.model_copy(update={"serial": old.serial})
        elif holder := in_use.get(_number(group)):
            _require_same_name(holder, group)
        elif retired.get(_number(group), group.label) != group.label:
            raise Refusal(
                msg(
                    "{group}: running number {serial} belonged to {other} and is never reused.",
                    group=group.label,
                    serial=group.serial or 0,
                    other=retired[_number(group)],
                )
            )
        groups.append(group)
    taken = [(group.place, group.serial or 0) for group in before.atc_groups]
    floor = _highest([*before.last_serials.items(), *plan.last_serials.items(), *taken])
    result = numbered(plan.model_copy(update={"atc_groups": tuple(groups), "last_serials": floor}))
    kept = _highest([*before.last_serials.items(), *plan.last_serials.items()])
    return result.model_copy(update={"last_serials": kept})


def retire(facility: Facility, groups: Sequence[AtcGroup]) -> None:
    labels = {_number(group): group.label for group in groups}
    RetiredSerial.objects.bulk_create(
        [
            RetiredSerial(facility=facility, place=place, serial=serial, label=label)
            for (place, serial), label in labels.items()
        ],
        BATCH,
        update_conflicts=True,
        unique_fields=["facility", "place", "serial"],
        update_fields=["label"],
    )
    numbers = [(group.place, group.serial or 0) for group in groups]
    facility.last_serials = _highest([*facility.last_serials.items(), *numbers])


def gone(before: Plan, after: Plan) -> list[AtcGroup]:
    kept = {_number(group) for group in after.atc_groups}
    return [group for group in before.atc_groups if _number(group) not in kept]


def _require_same_name(before: AtcGroup, after: AtcGroup) -> None:
    if after.serial is not None and _stem(after) != _stem(before):
        raise Refusal(
            msg(
                "{group}: its files are named {stem}, and that name never changes.",
                group=before.label,
                stem=_stem(before),
            )
        )


def _stem(group: AtcGroup) -> str:
    return atc_stem(group.place, group.serial or 0)


def _number(group: AtcGroup) -> tuple[str, int]:
    return place_key(group.place), group.serial or 0


def _highest(numbers: Iterable[tuple[str, int]]) -> dict[str, int]:
    highest: dict[str, int] = {}
    for place, number in numbers:
        highest[place] = max(number, highest.get(place, 0))
    return highest
