"""An import: the file is kept, previewed as often as the user likes, and applied once."""

import hashlib
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import Role, User
from apps.exchange.models import PendingImport
from apps.facilities import lifecycle, serials
from apps.facilities.access import require, require_creator
from apps.facilities.drafts import load_plan
from apps.facilities.models import Facility
from telegrams.derive.identities import atc_stem
from telegrams.exchange.formats import format_of, plan_name
from telegrams.exchange.transfer import BadFile, Imported, Options, Problem, some
from telegrams.exchange.vocabulary import SHEETS
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.compare import Change, Difference, compare, differences
from telegrams.plan.file import write_plan
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.serials import numbered

KEPT = timedelta(days=1)


@dataclass(frozen=True)
class Preview:
    """`plan` is exactly what will be stored, over the draft as it was at `version`."""

    imported: Imported
    plan: Plan
    before: Plan | None
    version: int

    @property
    def token(self) -> str:
        """Names this result over this draft, so that no other can be applied in its place."""
        return f"{self.version}-{hashlib.sha256(write_plan(self.plan)).hexdigest()}"

    @property
    def changes(self) -> list[Change]:
        return compare(self.before, self.plan)

    @property
    def last_serials(self) -> list[Difference]:
        return differences(self.before.last_serials if self.before else {}, self.plan.last_serials)

    @property
    def consequences(self) -> list[Message]:
        """What a comparison of single objects does not show."""
        if self.before is None:
            return []
        found = []
        if gone := serials.gone(self.before, self.plan):
            names = some([atc_stem(group.place, group.serial or 0) for group in gone])
            found.append(msg("These file names are retired for good: {names}.", names=names))
        for section in SECTIONS:
            old, new = ([item.label for item in p.of(section)] for p in (self.before, self.plan))
            both = set(old) & set(new)
            kept = [list(dict.fromkeys(n for n in names if n in both)) for names in (old, new)]
            if kept[0] != kept[1]:
                title = SHEETS.title(section)
                found.append(msg("{kind}: the order becomes {names}.", kind=title, names=some(new)))
        return found


def require_importer(user: User, facility: Facility | None) -> None:
    if facility is None:
        require_creator(user)
    else:
        require(user, facility, Role.DESIGNER)


def receive(user: User, facility: Facility | None, name: str, content: bytes) -> PendingImport:
    require_importer(user, facility)
    format_of(name)
    PendingImport.objects.filter(created__lt=timezone.now() - KEPT).delete()
    return PendingImport.objects.create(user=user, facility=facility, name=name, content=content)


def answer(pending: PendingImport, answers: dict[str, Any]) -> None:
    pending.answers = answers
    PendingImport.objects.filter(pk=pending.pk).update(answers=answers)


def options_of(pending: PendingImport) -> Options:
    return Options(**{"name": plan_name(pending.name), **(pending.answers or {})})


def preview(user: User, pending: PendingImport) -> Preview:
    """Raises BadFile, whatever it is that stands in the way."""
    facility = pending.facility
    require_importer(user, facility)
    before = load_plan(facility) if facility else None
    try:
        imported = format_of(pending.name).read(bytes(pending.content), options_of(pending), before)
        if facility is None or before is None:
            return Preview(imported, numbered(imported.plan), None, 0)
        plan = serials.with_serials(facility, imported.plan, before)
        return Preview(imported, plan, before, facility.version)
    except BadFile:
        raise
    except Refusal as refusal:
        lines = getattr(refusal, "lines", [refusal.message])
        raise BadFile([Problem(line) for line in lines]) from None


def apply(user: User, pending: PendingImport, token: str) -> Facility:
    """Wholly or not at all, and only what the preview with this token showed."""
    shown = preview(user, pending)
    if shown.token != token:
        raise Refusal(
            msg(
                "The draft or the mapping has changed since the preview, so nothing was imported. "
                "This is the new preview."
            )
        )
    with transaction.atomic():
        if not PendingImport.objects.filter(pk=pending.pk).delete()[0]:
            raise Refusal(msg("This file has already been imported."))
        if pending.facility:
            lifecycle.replace_plan(user, pending.facility, shown.version, shown.plan)
            return pending.facility
        if format_of(pending.name).extension == ".json":
            return lifecycle.upload_plan(user, bytes(pending.content))
        return lifecycle.create_facility(user, shown.plan)
