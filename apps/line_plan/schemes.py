"""Keeps the schemes last drawn in this process, since every pan and zoom asks for one again."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from apps.facilities.checking import taken_elsewhere, whole_draft
from apps.facilities.models import Facility
from apps.facilities.stamped_cache import StampedCache
from telegrams.derive.design import derive
from telegrams.diagram.scheme import Scheme
from telegrams.findings import Finding
from telegrams.plan.model import Plan

MOST_MARKS = 50_000

kept = StampedCache[Scheme](MOST_MARKS, lambda scheme: len(scheme.marks)).get
_schematic: WeakKeyDictionary[Scheme, Scheme] = WeakKeyDictionary()


def schematic(scheme: Scheme) -> Scheme:
    """The same at a schematic scale. It is kept with the other, and forgotten with it."""
    if scheme.schematic:
        return scheme
    if scheme not in _schematic:
        _schematic[scheme] = Scheme(scheme.design, scheme.findings, scheme.before, schematic=True)
    return _schematic[scheme]


def of_draft(facility: Facility, spread: bool = False) -> Scheme:
    """The findings depend on other facilities too, but only on the identities they have taken."""

    def make() -> Scheme:
        whole = whole_draft(facility)
        return Scheme(whole.design, whole.findings, schematic=spread)

    stamp = (facility.version, facility.changed, taken_elsewhere(facility))
    return kept(("draft", facility.pk, spread), stamp, make)


def of_changes(before: Plan | None, after: Plan, findings: Sequence[Finding] = ()) -> Scheme:
    """With nothing before it, everything is added."""
    nothing = Plan(**dict(after.settings))
    return Scheme(derive(after), findings, derive(before or nothing))
