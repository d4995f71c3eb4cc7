"""The edits made in a list's grid: read from the page, checked row by row, and stored as one."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from django.utils.translation import gettext as _

from apps.facilities import editing
from apps.facilities.access import Request
from apps.facilities.batch_editing import Follow, RowEdit, RowsRefused, store_edits
from apps.facilities.editor.cells import texts_of
from apps.facilities.editor.forms import MOST_ROWS, ItemForm
from apps.facilities.rows import Row
from telegrams.messages import Refusal

RowForms: TypeAlias = Callable[[dict[str, Any] | None, dict[str, str] | None], ItemForm]
"""Gives the form of a row, from its plan data unless it is new, and its cells if it is posted."""


@dataclass
class PostedRow:
    """One row as static/grid/list.js posts it. `cells` holds only those that were changed."""

    key: int | None
    version: int
    label: str
    cells: dict[str, str]
    remove: bool
    faults: list[tuple[str, str]] = field(default_factory=list)
    """Each with the name of its field, or "" for the whole row."""

    def is_sound(self) -> bool:
        numbers = (self.version, *([] if self.key is None else [self.key]))
        return (
            all(type(each) is int and 0 <= each < 2**31 for each in numbers)
            and self.key != 0
            and all(isinstance(each, str) for each in (self.label, *self.cells.values()))
            and isinstance(self.remove, bool)
        )


class ListEdits:
    """A row is an object. A subclass whose rows are parts of objects overrides `edits`."""

    def __init__(self, request: Request, model: type[Row], forms: RowForms) -> None:
        self.request, self.model, self.forms = request, model, forms
        self.errors: list[str] = []
        """Those that belong to no one row."""
        self.rows = self._read(request.POST.get("changes", ""))
        self.counts = {"added": 0, "changed": 0, "removed": 0}

    def store(self, follow: Follow | None = None) -> bool:
        """False if anything is at fault, and then nothing is stored."""
        edits = {} if self.errors else self.edits()
        if self.errors or any(row.faults for row in self.rows):
            return False
        try:
            if edits:
                section = self.model.part_type.section
                store_edits(self.request.user, self.request.facility, section, [*edits], follow)
        except RowsRefused as refused:
            for edit, cause in refused.causes.items():
                edits[edit].faults.append(("", str(cause)))
            return False
        except Refusal as refusal:
            self.errors.append(str(refusal))
            return False
        return True

    def summary(self) -> str:
        return _("Saved: %(added)s added, %(changed)s changed, %(removed)s removed.") % self.counts

    def edits(self) -> dict[RowEdit, PostedRow]:
        """What is to be stored, each with the row at which a refusal is shown."""
        stored, edits = self.stored([row.key for row in self.rows if row.key]), {}
        for row in self.rows:
            version, before = stored.get(row.key or 0, (0, None))
            if (after := self.edited(row, before, version)) != before:
                edits[RowEdit(before, after, row.key, version)] = row
                self.counts["added" if not before else "changed" if after else "removed"] += 1
        return edits

    def stored(self, keys: list[int]) -> dict[int, tuple[int, Any]]:
        """The version and the object, by key."""
        found: Any = self.model.objects.filter(facility=self.request.facility, pk__in=keys)
        versions = dict(found.values_list("pk", "version"))  # first, so an object is never older
        return {pk: (versions.get(pk, 0), item) for pk, item in self.model.items(found).items()}

    def edited(self, row: PostedRow, before: Any, version: int) -> Any:
        """What the row makes of `before`, which has `version`: None to remove it, and `before`
        itself if the row is at fault."""
        if before is None and (row.key or row.remove):
            row.faults += [] if row.remove else [("", str(editing.Stale(None, 0)))]
            return None
        part = before.data() if before else None
        saved = texts_of(self.forms(part, None).main) if before else {}
        if before and version != row.version:
            self._conflict(row, before, saved)
            row.version = version
            return before
        return (
            None if row.remove else self._item(row, self.forms(part, saved | row.cells)) or before
        )

    def _read(self, text: str) -> list[PostedRow]:
        try:
            rows = [
                PostedRow(
                    each["key"], each["version"], each["label"], each["cells"], each["remove"]
                )
                for each in json.loads(text)
            ]
            keys = [row.key for row in rows if row.key is not None]
            sound = all(row.is_sound() for row in rows) and len(keys) == len(set(keys))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            sound = False
        if not sound:
            self.errors.append(_("The table could not be read. Load the page again."))
            return []
        if len(rows) > MOST_ROWS:
            cause = _("At most %(most)s rows can be saved at once. Import a longer list.")
            self.errors.append(cause % {"most": MOST_ROWS})
        return rows

    def _item(self, row: PostedRow, form: ItemForm) -> Any:
        item = form.item()
        known = form.main.fields
        unknown = _("There is no column “%(name)s”.")
        row.faults += [("", unknown % {"name": n[:40]}) for n in row.cells if n not in known]
        row.faults += [("", cause) for cause in form.errors]
        for name, causes in form.main.errors.items():
            row.faults += [(name if name in known else "", str(cause)) for cause in causes]
        return item

    def _conflict(self, row: PostedRow, theirs: Any, saved: dict[str, str]) -> None:
        again = _("The row now shows their version with your changes. Save again to keep yours.")
        row.faults.append(("", f"{editing.Stale(theirs, 0)} {again}"))
        row.faults += [
            (name, _("Saved now: “%(text)s”.") % {"text": saved[name]})
            for name, text in row.cells.items()
            if saved.get(name, text) != text
        ]
