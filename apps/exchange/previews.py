"""What an import would do, in plain data that is kept between requests."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter

from apps.exchange.models import PendingImport
from apps.facilities import serials
from apps.facilities.drafts import load_plan
from telegrams.build import Progress
from telegrams.derive.identities import atc_stem
from telegrams.exchange.effects import Action, effects_of
from telegrams.exchange.formats import format_of, plan_name
from telegrams.exchange.matching import same_objects
from telegrams.exchange.transfer import BadFile, Options, Problem, Survey, some
from telegrams.exchange.vocabulary import SHEETS
from telegrams.messages import Message, Refusal, current_language, msg
from telegrams.plan.compare import Difference, differences
from telegrams.plan.file import write_plan
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.serials import numbered


@dataclass(frozen=True)
class FileFault:
    sheet: str
    row: int | None
    column: str
    cause: str


@dataclass(frozen=True)
class ChangedFile:
    name: str
    group: str
    action: Action
    details: list[str]


@dataclass(frozen=True)
class ChangedDistance:
    object: str
    what: str
    before: str
    after: str
    coded: bool


@dataclass(frozen=True)
class ChangedObject:
    """`before` and `after` are as the plan file has them."""

    section: str
    label: str
    before: dict[str, Any] | None
    after: dict[str, Any] | None

    @property
    def action(self) -> Action:
        return "add" if self.before is None else "remove" if self.after is None else "change"

    @property
    def differences(self) -> list[Difference]:
        return differences(self.before, self.after)


@dataclass(frozen=True)
class ImportPreview:
    """Of the draft at `version`, worded in `language`. A file with `problems` is refused.

    `token` names this result over this draft, so that no other can be applied in its place.
    """

    version: int
    language: str
    survey: Survey | None
    problems: list[FileFault] = field(default_factory=list)
    token: str | None = None
    merged: bool = False
    unchanged: bool = False
    left_out: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    consequences: list[str] = field(default_factory=list)
    files: list[ChangedFile] = field(default_factory=list)
    distances: list[ChangedDistance] = field(default_factory=list)
    changes: list[ChangedObject] = field(default_factory=list)
    last_serials: tuple[dict[str, int], dict[str, int]] = ({}, {})

    @property
    def counts(self) -> dict[str, int]:
        found: Counter[str] = Counter(each.action for each in self.changes)
        return {action: found[action] for action in ("add", "change", "remove")}

    @property
    def serial_changes(self) -> list[Difference]:
        return differences(*self.last_serials)

    def to_bytes(self) -> bytes:
        return json.dumps(vars(self), default=vars).encode()


_STORED = TypeAdapter(ImportPreview)


def stored_preview(pending: PendingImport) -> ImportPreview | None:
    return _STORED.validate_python(json.loads(bytes(pending.preview))) if pending.preview else None


def options_of(pending: PendingImport) -> Options:
    return Options(**{"name": plan_name(pending.name), **(pending.answers or {})})


def work_out(
    pending: PendingImport, progress: Progress = lambda _: None
) -> tuple[ImportPreview, bytes | None]:
    """The preview, and the plan file of exactly what will be stored, unless the file is refused."""
    facility = pending.facility
    before = load_plan(facility) if facility else None
    head = facility.version if facility else 0, current_language()
    try:
        imported = format_of(pending.name).read(bytes(pending.content), options_of(pending), before)
        plan = numbered(imported.plan)
        if facility and before:
            plan = serials.with_serials(facility, imported.plan, before)
    except Refusal as refusal:
        lines = getattr(refusal, "lines", [refusal.message])
        bad = refusal if isinstance(refusal, BadFile) else BadFile([*map(Problem, lines)])
        faults = [FileFault(p.sheet, p.row or None, p.column, str(p.cause)) for p in bad.problems]
        return ImportPreview(*head, bad.survey, faults), None
    progress(0.5)
    effects, content = effects_of(before, plan), write_plan(plan)
    progress(0.8)
    preview = ImportPreview(
        *head,
        imported.survey,
        token=f"{head[0]}-{hashlib.sha256(content).hexdigest()}",
        merged=imported.merged,
        unchanged=plan == before,
        left_out=[*map(str, imported.left_out)],
        notes=[*map(str, imported.notes)],
        consequences=[*map(str, _consequences(before, plan))] if before else [],
        files=[
            ChangedFile(f.name, f.group, f.action, [*map(str, f.details)]) for f in effects.files
        ],
        distances=[
            ChangedDistance(d.object, str(d.what), str(d.before), str(d.after), d.coded)
            for d in effects.distances
        ],
        changes=list(_changes(before, plan)),
        last_serials=(before.last_serials if before else {}, plan.last_serials),
    )
    return preview, content


def _changes(before: Plan | None, after: Plan) -> Iterator[ChangedObject]:
    empty = Plan(format=after.format, name=after.name)
    pairs = [pair for section in SECTIONS for pair in same_objects(before or empty, after, section)]
    for old, new in ((before.settings if before else None, after.settings), *pairs):
        if old != new and (item := new or old):
            sides = (each.data() if each else None for each in (old, new))
            yield ChangedObject(item.section, item.label, *sides)


def _consequences(before: Plan, after: Plan) -> Iterator[Message]:
    """What a comparison of single objects does not show."""
    if gone := serials.gone(before, after):
        names = some([atc_stem(group.place, group.serial or 0) for group in gone])
        yield msg("These file names are retired for good: {names}.", names=names)
    for section in SECTIONS:
        old, new = ([item.label for item in plan.of(section)] for plan in (before, after))
        both = set(old) & set(new)
        kept = [list(dict.fromkeys(n for n in names if n in both)) for names in (old, new)]
        if kept[0] != kept[1]:
            title = SHEETS.title(section)
            yield msg("{kind}: the order becomes {names}.", kind=title, names=some(new))
