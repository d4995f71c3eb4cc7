"""Keeps each draft's Plan in this process, and reads again only the rows that have changed.

It is for showing a draft. A service that changes one reads it with `load_plan`, since the
facility's version does not yet tell of what the service has written.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from apps.facilities.drafts import at_one_instant
from apps.facilities.models import Facility
from apps.facilities.rows import Row, tables
from apps.facilities.stamped_cache import StampedCache
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.values import Item

MOST_KEPT_OBJECTS = 50_000

_Rows = dict[tuple[int, int], Item]
"""The objects of one table in plan order, each by its row's primary key and version."""


@dataclass(frozen=True)
class Draft:
    """A facility's draft at one version."""

    plan: Plan
    version: int
    rows: dict[str, _Rows]
    last_entry: tuple[int, str] | None
    """The number and seal of the newest entry in the audit trail."""

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.plan)

    @property
    def size(self) -> int:
        return sum(map(len, self.rows.values()))

    def stored(self, section: str, pk: int) -> Item | None:
        return next((item for (key, _), item in self.rows[section].items() if key == pk), None)


def kept_draft(facility: Facility) -> Draft:
    """The draft as it is now. Refreshes `facility`."""
    facility.refresh_from_db()

    def make() -> Draft:
        earlier = _drafts.latest(facility.pk)
        return at_one_instant(facility, lambda: _read(facility, earlier))

    return _drafts.get(facility.pk, stamp_of(facility), make)


def stamp_of(facility: Facility) -> Hashable:
    """What changes whenever the draft does."""
    return facility.version, facility.changed


def _read(facility: Facility, earlier: Draft | None) -> Draft:
    if earlier and not _leads_here(earlier, facility):
        earlier = None
    since, known = (earlier.version, earlier.rows) if earlier else (-1, {})
    rows = {
        section: _rows(facility, table, known.get(section, {}), since)
        for section, table in tables().items()
    }
    lists = {section: tuple(each.values()) for section, each in rows.items()}
    plan = Plan(**dict(facility.settings()), last_serials=facility.last_serials, **lists)
    last = facility.audit_trail.order_by("number").values_list("number", "seal").last()
    return Draft(plan, facility.version, rows, last)


def _leads_here(earlier: Draft, facility: Facility) -> bool:
    """Whether the draft's history still begins as it did. After a rollback, or in a database put
    back from a copy, the same versions can stand for other contents."""
    if earlier.last_entry is None:
        return False
    number, seal = earlier.last_entry
    return facility.audit_trail.filter(number=number, seal=seal).exists()


def _rows(facility: Facility, table: type[Row], known: _Rows, since: int) -> _Rows:
    """The list of keys tells of removals and of a new order, which leave no newer row behind."""
    rows = table.objects.filter(facility=facility)
    keys = list(rows.order_by("position", "pk").values_list("pk", "version"))
    if all(key in known for key in keys):
        return {key: known[key] for key in keys}
    if all(key in known or key[1] > since for key in keys):
        rows = rows.filter(version__gt=since)
    new = table.items(rows)
    # A row is missing only if the draft has just changed, and then it is all read again.
    return {key: item for key in keys if (item := new.get(key[0]) or known.get(key))}


_drafts = StampedCache[Draft](MOST_KEPT_OBJECTS, lambda draft: draft.size)
