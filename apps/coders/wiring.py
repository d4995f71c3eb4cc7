"""A coder of the draft with the groups that are wired to it."""

from collections.abc import Iterable
from typing import Any

from apps.facilities.checking import draft_design
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from telegrams.derive.bench import Bench, benches
from telegrams.plan.atc import Coder


def coder_named(facility: Facility, name: str) -> Coder | None:
    table = tables()["coders"]
    rows = table.objects.filter(facility=facility, label=name.replace("\0", ""))
    return next(iter(table.items(rows).values()), None)


def bench_of(facility: Facility, coder: Coder) -> Bench:
    return benches(draft_design(facility)).get(coder.name) or Bench(coder, ())


def page_urls(facility: Facility, section: str, labels: Iterable[str]) -> dict[str, str]:
    rows = tables()[section].objects.filter(facility=facility, label__in=list(labels))
    return {row.label: row.get_absolute_url() for row in rows}


def group_urls(facility: Facility, coder: Coder) -> dict[tuple[str, str], str]:
    """By section and label."""
    return {
        (section, row.label): row.get_absolute_url()
        for section in ("atc_groups", "etcs_groups")
        for row in _wired(facility, section, coder)
    }


def _wired(facility: Facility, section: str, coder: Coder) -> Any:
    rows: Any = tables()[section].objects
    return rows.filter(facility=facility, coder=coder.name)
