"""The kinds of job. An application declares its own in its tasks.py."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from django.utils.module_loading import autodiscover_modules
from django_stubs_ext import StrOrPromise

from apps.accounts.models import Role
from apps.jobs.models import Job
from telegrams.build import Progress

Store = Callable[[], None]
Work = Callable[[Job, Progress], Store]
"""Computes, writing no result, and returns the function that stores the result. That one runs in
the transaction that marks the job done, and only once however often the work was repeated."""
Part = Callable[[], object]
Parts = Callable[[Job], Sequence[Part]]
"""Divides the work, in its own order, into parts that only leave products behind."""


@dataclass(frozen=True)
class JobKind:
    title: StrOrPromise
    work: Work
    roles: tuple[Role, ...]
    parts: Parts | None


_KINDS: dict[str, JobKind] = {}


def job_kind(
    name: str, title: StrOrPromise, *roles: Role, parts: Parts | None = None
) -> Callable[[Work], Work]:
    """`roles` may start it."""

    def declare(work: Work) -> Work:
        _KINDS[name] = JobKind(title, work, roles, parts)
        return work

    return declare


@cache
def kinds() -> dict[str, JobKind]:
    autodiscover_modules("tasks")
    return _KINDS
