"""How another application takes part in a review.

It subclasses `Contributor` in its own enclosures.py and marks the class `@contributor`. It may
also call `enclose` at any time before the reviewer signs.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeVar

from django.http import HttpRequest
from django.utils.module_loading import autodiscover_modules
from django.utils.safestring import SafeString

from apps.accounts.models import Role, User
from apps.review import contents, trail
from apps.review.models import Enclosure, Revision
from telegrams.build import Progress
from telegrams.findings import Finding
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.model import Plan
from telegrams.release.checklists import Point

_NAME = re.compile(r"\w([\w .()-]{0,118}\w)?")


@dataclass(frozen=True)
class Contribution:
    """Any of the `errors` stops the submission. `store` runs once the revision is stored.

    The `warnings` are frozen among those to accept. With a `reading`, that one point covers all
    the documents; otherwise each is a point.
    """

    documents: Mapping[str, bytes] = field(default_factory=dict)
    questions: Sequence[Point] = ()
    errors: Sequence[Finding] = ()
    store: Callable[[], None] = lambda: None
    warnings: Sequence[Finding] = ()
    reading: Point | None = None


class Chore(NamedTuple):
    text: Message
    url: str


class Contributor:
    def contribute(
        self, revision: Revision, plan: Plan, files: Mapping[str, bytes], progress: Progress
    ) -> Contribution:
        """Runs in the submitting job, which a Refusal stops. The revision is not stored yet."""
        return Contribution()

    def panel(self, request: HttpRequest, revision: Revision) -> SafeString | None:
        """Rendered HTML for the reviewer's screen."""
        return None

    def bar(self, user: User, revision: Revision) -> Message | None:
        """Why this user may not review."""
        return None

    def missing(self, revision: Revision) -> Message | None:
        """Why nobody can sign the review yet."""
        return None

    def warnings(self, revision: Revision) -> Iterable[Finding]:
        """Its warnings as they now stand. Those that were not frozen must be accepted too."""
        return ()

    def ticked(self, user: User, revision: Revision, points: Collection[tuple[str, str]]) -> None:
        """Runs in the transaction that ticks these points."""

    def steps(self, revision: Revision) -> Iterable[trail.Step]:
        """All that it has written to the revision's trail, made again from its own rows."""
        return ()

    def chores(self, user: User) -> Mapping[int, Chore]:
        """What it puts in this user's inbox, by the revision's id."""
        return {}


C = TypeVar("C", bound=type[Contributor])

_CONTRIBUTORS: list[Contributor] = []


def contributor(kind: C) -> C:
    _CONTRIBUTORS.append(kind())
    return kind


@cache
def contributors() -> list[Contributor]:
    autodiscover_modules("enclosures")
    return _CONTRIBUTORS


def enclose(user: User, revision: Revision, name: str, content: bytes) -> Enclosure:
    """This changes the hash to sign, and bars the user from reviewing (K161185)."""
    if not _NAME.fullmatch(name):
        raise Refusal(msg("{name} cannot be the name of an enclosure.", name=ascii(name[:120])))
    with trail.acting_on(user, revision, Role.DESIGNER):
        if revision.state != Revision.State.SUBMITTED:
            raise Refusal(msg("Only a revision that awaits review takes enclosures."))
        [digest] = contents.keep([content])
        for other in revision.enclosures.all():
            if (other.name, other.content_id, other.author_id) == (name, digest, user.pk):
                return other
            if other.name.casefold() == name.casefold():
                raise Refusal(msg("Another enclosure is also called {name}.", name=name))
        row = Enclosure.objects.create(revision=revision, name=name, content_id=digest, author=user)
        trail.write(user, revision, trail.enclosed(row))
        return row
