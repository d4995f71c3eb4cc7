"""Keeps the schemes last drawn in this process, since every pan and zoom asks for one again."""

from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from threading import Lock

from django.db.models import Count, Max, Sum

from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.models import Facility
from telegrams.derive.design import Elsewhere, derive
from telegrams.diagram.scheme import Scheme
from telegrams.findings import Finding
from telegrams.plan.model import Plan
from telegrams.rules.engine import check

MOST_MARKS = 50_000
MOST_SCHEMES = 32

_kept: OrderedDict[Hashable, tuple[Hashable, Scheme]] = OrderedDict()
_making: dict[Hashable, Lock] = defaultdict(Lock)
_guard = Lock()


def kept(name: Hashable, stamp: Hashable, make: Callable[[], Scheme]) -> Scheme:
    """The scheme last made under `name`, unless the `stamp` has changed since."""
    with _guard:
        making = _making[name]
    with making:
        entry = _kept.get(name)
        if entry is None or entry[0] != stamp:
            entry = stamp, make()
        with _guard:
            _kept[name] = entry
            _kept.move_to_end(name)
            while len(_kept) > 1 and _too_many():
                _kept.popitem(last=False)
    return entry[1]


def of_draft(facility: Facility) -> Scheme:
    """The findings depend on other facilities too, but only on the identities they have taken."""
    others = Facility.objects.filter(removed=False).exclude(pk=facility.pk)
    state = others.aggregate(Count("pk"), Sum("version"), Max("changed"))
    taken = _elsewhere(facility, tuple(state.values()))

    def make() -> Scheme:
        design = derive(load_plan(facility), taken)
        return Scheme(design, check(design))

    return kept(("draft", facility.pk), (facility.version, facility.changed, taken), make)


def of_changes(before: Plan | None, after: Plan, findings: Sequence[Finding] = ()) -> Scheme:
    """With nothing before it, everything is added."""
    nothing = Plan(**dict(after.settings))
    return Scheme(derive(after), findings, derive(before or nothing))


def _too_many() -> bool:
    marks = sum(len(scheme.marks) for _, scheme in _kept.values())
    return len(_kept) > MOST_SCHEMES or marks > MOST_MARKS


@lru_cache(maxsize=8)
def _elsewhere(facility: Facility, _state: Hashable) -> Elsewhere:
    return elsewhere(facility)
