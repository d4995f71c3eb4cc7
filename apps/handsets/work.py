"""The work list of a release: what must be done on site to get there from the one before it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.handsets.board import Standing, Status, standings_of, status_of
from apps.handsets.release_files import File, ReleaseFiles, offer_of
from apps.review import releasing
from apps.review.field_papers import km_order
from apps.review.models import Content, Release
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


@dataclass
class WorkItem:
    """One group that differs. `parts` are the balises and channels of its new or changed files."""

    before: ReleasedGroup | None
    after: ReleasedGroup | None
    parts: list[Standing] = field(default_factory=list)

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


@dataclass(frozen=True)
class WorkList:
    """`items` are in km order, line by line. Without a `predecessor` every group is new."""

    offer: ReleaseFiles
    predecessor: Release | None
    items: list[WorkItem]
    unchanged: int


def work_list(release: Release) -> WorkList:
    offer, predecessor = offer_of(release), releasing.predecessor(release)
    old, new = _groups(offer_of(predecessor)) if predecessor else {}, _groups(offer)
    pairs = list(_paired(old, new))
    items = [each for each in pairs if each.to_program or each.to_withdraw or each.moved]
    by_file = {file.name: item for item in items for file in item.to_program}
    for standing in sorted(standings_of(offer), key=lambda each: each.part.kind):
        if item := by_file.get(standing.file.name):
            item.parts.append(standing)
    items.sort(key=lambda item: (item.shown.order, list(Action).index(item.action)))
    return WorkList(offer, predecessor, items, len(pairs) - len(items))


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
