"""Reads a part of a draft through its ties, with queries whose cost follows only the part."""

from collections import defaultdict
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import QuerySet

from apps.facilities.drafts import at_one_instant, items_of
from apps.facilities.models import Facility
from apps.facilities.rows import Tie, batches, tables
from telegrams.edition import EDITION
from telegrams.neighbourhood.gathering import Found
from telegrams.plan.values import Direction, Item

T = TypeVar("T")


def read_near(
    facility: Facility, gather: Callable[["DraftSource"], T], without: tuple[str, int] = ("", 0)
) -> T:
    """`without` is the section and primary key of a row to leave out. Refreshes `facility`."""
    renew_ties()
    return at_one_instant(facility, lambda: gather(DraftSource(facility, without)))


def renew_ties() -> None:
    """After an upgrade, which may have changed what the ties are."""
    for outdated in Facility.objects.filter(removed=False).exclude(tied_by=EDITION):
        _tie_again(outdated)


class DraftSource:
    """The `Source` of a neighbourhood. It reads each row once."""

    def __init__(self, facility: Facility, without: tuple[str, int]) -> None:
        self.settings = facility.settings()
        self._ties = Tie.objects.filter(facility=facility)
        if without[0]:
            self._ties = self._ties.exclude(section=without[0], row=without[1])
        self._read: dict[str, dict[int, tuple[int, Item]]] = defaultdict(dict)

    def having(self, keys: Collection[str]) -> Found:
        return self._load(*(self._ties.filter(key__in=batch) for batch in batches(list(keys))))

    def some(self, key: str, count: int) -> Found:
        return self._load(self._ties.filter(key=key)[:count])

    def between(self, key: str, low: int, high: int) -> Found:
        return self._load(self._ties.filter(key=key, at__range=(low, high)))

    def nearest(self, key: str, start: int, direction: Direction) -> Found:
        ties = self._ties.filter(key=key)
        if direction == "rising":
            ahead = ties.filter(at__gte=start).order_by("at")
        else:
            ahead = ties.filter(at__lte=start).order_by("-at")
        return self._load(ties.filter(at=ahead.values("at")[:1]))

    def _load(self, *queries: QuerySet[Any]) -> Found:
        wanted = defaultdict(set)
        for query in queries:
            for section, pk in query.values_list("section", "row"):
                wanted[section].add(pk)
        found: Found = {}
        for section, pks in wanted.items():
            table, read = tables()[section], self._read[section]
            for batch in batches(list(pks - read.keys())):
                read |= table.entries(table.objects.filter(pk__in=batch))
            found |= {(section, read[pk][0]): read[pk][1] for pk in pks & read.keys()}
        return found


@transaction.atomic
def _tie_again(facility: Facility) -> None:
    facility.lock()
    if facility.tied_by != EDITION:
        Tie.objects.filter(facility=facility).delete()
        for section in tables():
            Tie.make(facility.pk, items_of(facility, section).items())
        Facility.objects.filter(pk=facility.pk).update(tied_by=EDITION)
