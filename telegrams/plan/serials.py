"""The running numbers in the names of ATC code files. Each place counts by itself."""

import unicodedata

from telegrams.plan.model import Plan


def place_key(place: str) -> str:
    """Places that Windows cannot tell apart in a file name are one place."""
    return unicodedata.normalize("NFC", place).strip().lower()


def last_serials(plan: Plan) -> dict[str, int]:
    given = [(group.place, group.serial or 0) for group in plan.atc_groups]
    last: dict[str, int] = {}
    for place, serial in [*plan.last_serials.items(), *given]:
        last[place_key(place)] = max(serial, last.get(place_key(place), 0))
    return last


def numbered(plan: Plan) -> Plan:
    """Number the groups that have no serial, in plan order.

    Numbers follow the highest of their place: a gap may be a withdrawn file, and is not filled.
    """
    last = last_serials(plan)
    groups = []
    for group in plan.atc_groups:
        if group.serial is None:
            last[place_key(group.place)] += 1
            group = group.model_copy(update={"serial": last[place_key(group.place)]})
        groups.append(group)
    return plan.model_copy(update={"atc_groups": tuple(groups)})
