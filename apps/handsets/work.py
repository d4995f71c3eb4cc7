"""The work list of a release: what must be done on site to get there from the one before it."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Role, User
from apps.facilities.access import require
from apps.facilities.audit import person
from apps.handsets.board import Standing, Status, standings_of, status_of
from apps.handsets.models import WorkMark
from apps.handsets.release_files import File, ReleaseFiles, offer_of
from apps.handsets.reporting import refuse_superseded
from apps.review import releasing
from apps.review.field_papers import km_order
from apps.review.models import Content, Release
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.file import read_plan
from telegrams.plan.km import Km

Group = AtcGroup | EtcsGroup
_Key = tuple[str, str]


class Action(models.TextChoices):
    REMOVE = "remove", _("Remove")
    MOVE = "move", _("Move")
    REPLACE = "replace", _("Replace the code")
    PROGRAM = "program", _("Program")


@dataclass(frozen=True)
class ReleasedGroup:
    """A group as one release has it."""

    group: Group
    order: tuple[str, Km, str]
    files: dict[str, File]

    @property
    def site(self) -> tuple[object, ...]:
        return self.group.section, *self.order, self.group.direction

    @property
    def offsets(self) -> dict[str, object]:
        """How far from A each balise of an ATC group lies, where the plan says so."""
        balises = self.group.balises if isinstance(self.group, AtcGroup) else ()
        return {each.name: each.offset for each in balises if each.offset is not None}

    @property
    def lying(self) -> list[str]:
        """Where it lies, as text that is the same in every version of the program."""
        offsets = (f"{name} {offset}" for name, offset in sorted(self.offsets.items()))
        return [*map(str, self.site), *offsets]


@dataclass
class WorkItem:
    """One group that differs. `parts` are the balises and channels of its new or changed files."""

    before: ReleasedGroup | None
    after: ReleasedGroup | None
    parts: list[Standing] = field(default_factory=list)
    mark: WorkMark | None = None

    @property
    def shown(self) -> ReleasedGroup:
        found = self.after or self.before
        assert found
        return found

    @property
    def group(self) -> Group:
        return self.shown.group

    @property
    def line(self) -> str:
        return self.shown.order[0]

    @property
    def to_program(self) -> list[File]:
        return _lacking(self.after, self.before)

    @property
    def to_withdraw(self) -> list[File]:
        return _lacking(self.before, self.after)

    @property
    def moved(self) -> bool:
        old, new = self.before, self.after
        return bool(old and new and (old.site, old.offsets) != (new.site, new.offsets))

    @property
    def differs(self) -> bool:
        return bool(self.to_program or self.to_withdraw or self.moved)

    @property
    def work_id(self) -> str | None:
        """Names a move or a removal, which no read-back can show. None if there is neither."""
        if not self.before or (self.after and not self.moved):
            return None
        words = [
            self.before.group.label,
            *self.before.lying,
            *(self.after.lying if self.after else ()),
        ]
        return hashlib.sha256("\n".join(words).encode()).hexdigest()

    @property
    def done(self) -> bool | None:
        """Whether the move or the removal is marked as done. None if there is neither."""
        return bool(self.mark and self.mark.done) if self.work_id else None

    @property
    def action(self) -> Action:
        if not (self.before and self.after):
            return Action.PROGRAM if self.after else Action.REMOVE
        return Action.REPLACE if self.to_program or self.to_withdraw else Action.MOVE

    @property
    def task(self) -> str:
        """The action in words, which never leave out that the group must be moved."""
        both = self.moved and self.action == Action.REPLACE
        return str(_("Move, and replace the code") if both else self.action.label)

    @property
    def words(self) -> str:
        """What a search looks in."""
        group, files = self.group, [*self.to_program, *self.to_withdraw]
        return "\n".join([group.label, str(group.km), group.coder or "", *(f.name for f in files)])

    @property
    def status(self) -> Status | None:
        """None where there is nothing to read back."""
        return status_of(self.parts) if self.parts else None

    @property
    def progress(self) -> Status | None:
        """As `status`, but a group is not finished until it also lies where it should."""
        if self.work_id is None or self.status == Status.WRONG:
            return self.status
        return (self.status or Status.VERIFIED) if self.done else Status.WAITING


@dataclass(frozen=True)
class WorkList:
    """`items` are in km order, line by line. Without a `predecessor` every group is new."""

    offer: ReleaseFiles
    predecessor: Release | None
    items: list[WorkItem]
    unchanged: int
    passed_over: dict[Release, list[str]]
    """Releases since the predecessor that never were in service, each with the groups that it
    changed and this one has otherwise. Work done from them is not in `items`."""


def work_list(release: Release) -> WorkList:
    offer, predecessor = offer_of(release), releasing.predecessor(release)
    old, new = _groups(offer_of(predecessor)) if predecessor else {}, _groups(offer)
    pairs = list(_paired(old, new))
    items = [each for each in pairs if each.differs]
    by_file = {file.name: item for item in items for file in item.to_program}
    for standing in sorted(standings_of(offer), key=lambda each: each.part.kind):
        if item := by_file.get(standing.file.name):
            item.parts.append(standing)
    marks = (
        {each.work_id: each for each in predecessor.work_marks.order_by("pk")}
        if predecessor
        else {}
    )
    for item in items:
        item.mark = marks.get(item.work_id or "")
    items.sort(key=lambda item: (item.shown.order, list(Action).index(item.action)))
    passed = {}
    for other in _passed_over(release, predecessor):
        between = _groups(offer_of(other))
        if labels := _differing(old, between) & _differing(between, new):
            passed[other] = sorted(labels)
    return WorkList(offer, predecessor, items, len(pairs) - len(items), passed)


def mark_work(user: User, release: Release, work_id: str, done: bool) -> WorkItem:
    """Records that the move or the removal `work_id` is done, or is not after all."""
    require(user, release.facility, Role.FIELD)
    refuse_superseded(release)
    work = work_list(release)
    item = next((each for each in work.items if each.work_id == work_id), None)
    if item is None or work.predecessor is None:
        raise Refusal(msg("The work list has no such move or removal. Load it again."))
    if item.done != done:
        item.mark = work.predecessor.work_marks.create(
            work_id=work_id, done=done, person=person(user)
        )
    return item


def _passed_over(release: Release, predecessor: Release | None) -> Iterable[Release]:
    if release.state == Release.State.SUPERSEDED:
        return ()
    first = predecessor.revision.number + 1 if predecessor else 0
    between = release.facility.releases.filter(
        revision__number__range=(first, release.revision.number - 1), in_service_since=None
    )
    return between.select_related("revision").order_by("revision__number")


def _differing(old: dict[_Key, ReleasedGroup], new: dict[_Key, ReleasedGroup]) -> set[str]:
    items = (each for each in _paired(old, new) if each.differs)
    return {side.group.label for each in items for side in (each.before, each.after) if side}


def _paired(old: dict[_Key, ReleasedGroup], new: dict[_Key, ReleasedGroup]) -> Iterator[WorkItem]:
    """By name, or else by site: a group that is only renamed is not one to take up."""
    gone = defaultdict(list)
    for key, each in old.items():
        if key not in new:
            gone[each.site].append(each)
    for key, each in new.items():
        here = gone[each.site]
        yield WorkItem(old.get(key) or (here.pop() if here else None), each)
    yield from (WorkItem(each, None) for here in gone.values() for each in here)


def _lacking(holder: ReleasedGroup | None, other: ReleasedGroup | None) -> list[File]:
    """The files that one has and the other has not, or has with other bytes."""
    same = {(file.name, file.sha256) for file in other.files.values()} if other else set()
    files = holder.files.values() if holder else ()
    return [file for file in files if (file.name, file.sha256) not in same]


def _groups(offer: ReleaseFiles) -> dict[_Key, ReleasedGroup]:
    found = {
        (group.section, group.label): ReleasedGroup(group, order, {})
        for group, order in _planned(offer.release.revision.plan_id)
    }
    for file in offer.files.values():
        found[file.section, file.group].files[file.name] = file
    return found


@lru_cache(maxsize=4)
def _planned(plan_hash: str) -> Sequence[tuple[Group, tuple[str, Km, str]]]:
    """A large plan takes seconds to read, and the list is opened after every read-back."""
    plan = read_plan(Content.objects.get(pk=plan_hash).read())
    order = km_order(plan)
    groups: list[Group] = [*plan.atc_groups, *plan.etcs_groups]
    return [(group, order(group)) for group in groups]
