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
    def __init__(self, model: type[Row], forms: RowForms, text: str) -> None:
        self.model, self.forms = model, forms
        self.errors: list[str] = []
        """Those that belong to no one row."""
        self.rows = self._read(text)
        self.counts = {"added": 0, "changed": 0, "removed": 0}

    def store(self, request: Request, follow: Follow | None) -> bool:
        """False if anything is at fault, and then nothing is stored."""
        keys = [row.key for row in self.rows if row.key]
        found: Any = self.model.objects.filter(facility=request.facility, pk__in=keys)
        versions = dict(found.values_list("pk", "version"))  # first, so an item is never older
        items = self.model.items(found)
        edits = {
            edit: row
            for row in self.rows
            if (edit := self._edit(row, items.get(row.key or 0), versions.get(row.key)))
        }
        if self.errors or any(row.faults for row in self.rows):
            return False
        try:
            if edits:
                section = self.model.part_type.section
                store_edits(request.user, request.facility, section, [*edits], follow)
        except RowsRefused as refused:
            for edit, cause in refused.causes.items():
                edits[edit].faults.append(("", str(cause)))
            return False
        except Refusal as refusal:
            self.errors.append(str(refusal))
            return False
        for edit in edits:
            self.counts["added" if not edit.pk else "changed" if edit.after else "removed"] += 1
        return True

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

    def _edit(self, row: PostedRow, before: Any, version: int | None) -> RowEdit | None:
        if self.errors or (row.remove and before is None):
            return None
        if row.key and before is None:
            row.faults.append(("", str(editing.Stale(None, 0))))
            return None
        part = before.data() if before else None
        saved = texts_of(self.forms(part, None).main) if before else {}
        if before and version != row.version:
            self._conflict(row, before, saved)
            row.version = version or 0
        elif row.remove:
            return RowEdit(before, None, row.key, row.version)
        elif (after := self._item(row, self.forms(part, saved | row.cells))) and after != before:
            return RowEdit(before, after, row.key, row.version)
        return None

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
