"""Forms over plan data. They only move values; the plan's own types validate them."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, cast

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.facilities.editor.cells import CellColumns, posted_value, texts_of
from apps.facilities.editor.fields import NameField
from telegrams.findings import Finding
from telegrams.plan.validation import InvalidPlan, validated
from telegrams.plan.values import Item, Part

MOST_ROWS = 2000
"""In one table that is edited as a sheet."""


class PartForm(forms.Form):
    """A field is named by its path in the plan, with `__` between the steps.

    An empty field removes its key. Keys without a field are kept as they were.
    """

    sections: ClassVar[dict[str, StrOrPromise]] = {}
    """Headings, each by the field that it stands before."""
    in_cells = False
    """Its data are the texts of a grid's cells, not what its widgets post."""

    def __init__(self, data: Any = None, *, part: Any = None, **kwargs: Any) -> None:
        super().__init__(data, label_suffix="", use_required_attribute=False, **kwargs)
        self.part = part or {}
        self.notes: dict[str, list[Finding]] = {}
        for name in self.fields:
            if (value := _get(self.part, name.split("__"))) is not None:
                self.initial[name] = value

    @property
    def number(self) -> str:
        """Of its row in a `RowForms`."""
        return (self.prefix or "").rpartition("-")[2]

    def full_clean(self) -> None:
        unread = {}
        if self.in_cells and self.is_bound:
            data = {key: self.data.get(key, "") for key in map(self.add_prefix, self.fields)}
            for name, field in self.fields.items():
                try:
                    data[self.add_prefix(name)] = posted_value(field, data[self.add_prefix(name)])
                except forms.ValidationError as error:
                    unread[name] = error
            self.data = data
        super().full_clean()
        for name, cause in unread.items():
            self.errors.pop(name, None)
            self.add_error(name, cause)

    def result(self) -> Any:
        data = copy.deepcopy(self.part)
        for name, field in self.fields.items():
            value = self.cleaned_data[name]
            if isinstance(field, forms.BooleanField) and value == bool(field.initial):
                value = None
            _set(data, name.split("__"), None if value in ("", []) else value)
        return data

    def field_at(self, path: list[str]) -> str | None:
        """The field that a path in the part leads to, or the first one inside it."""
        wanted = "__".join(path) + "__"
        fits = (n for n in self.fields if wanted.startswith(f"{n}__") or n.startswith(wanted))
        return next(fits, None) if path else None

    def entries(self) -> Iterator[dict[str, Any]]:
        for field in self:
            notes, heading = self.notes.get(field.name, []), self.sections.get(field.name)
            yield {"field": field, "findings": notes, "heading": heading}


@dataclass(frozen=True)
class Rows:
    """A list in an object, edited as a table with one form to a row."""

    key: str
    title: StrOrPromise
    form: type[PartForm]
    help: StrOrPromise = ""
    columns: tuple[str, ...] = ()
    """For a list of lists, or a mapping: the form's fields in order."""
    mapping: bool = False
    scalar: bool = False
    in_cells: bool = True
    """False where the page draws each row with its form's own widgets."""

    def parts(self, value: Any) -> list[Any]:
        if not self.columns:
            return list(value or [])
        rows = (value or {}).items() if self.mapping else value or []
        return [dict(zip(self.columns, [r] if self.scalar else r, strict=True)) for r in rows]

    def value(self, parts: list[Any]) -> Any:
        if not self.columns:
            return parts
        rows = [[part.get(name) for name in self.columns] for part in parts]
        if self.mapping:
            return {str(key): value for key, value in rows}
        return [row[0] for row in rows] if self.scalar else rows


class RowForms:
    """The forms of one `Rows`. A row keeps its number while rows around it come and go."""

    def __init__(self, rows: Rows, data: QueryDict | None, value: Any) -> None:
        self.rows = rows
        parts = dict(enumerate(rows.parts(value)))
        sent = data.getlist(rows.key) if data is not None else map(str, parts)
        numbers = dict.fromkeys(int(n) for n in sent if n.isascii() and n.isdigit() and len(n) < 7)
        self.forms = [self._form(n, data, parts.get(n)) for n in numbers]
        self.forms = [form for form in self.forms if data is None or not _blank(form)]
        self.next = max([*numbers, *parts, -1]) + 1
        self.blank = self._form("__n__", None, None)

    def _form(self, number: int | str, data: QueryDict | None, part: Any) -> PartForm:
        form = self.rows.form(data, part=part, prefix=f"{self.rows.key}-{number}")
        form.in_cells = self.rows.in_cells
        return form

    def grid(self) -> dict[str, Any]:
        """Context for facilities/editor/table.html. Each row is a form with its cells."""
        texts = [texts_of(form) for form in self.forms]
        columns = CellColumns(self.blank, self.rows.key, texts)
        spare = self._form(self.next, None, None)
        shown = zip([*self.forms, spare], [*texts, {}], strict=True)
        return {
            "columns": columns,
            "rows": [(form, columns.cells(each, form)) for form, each in shown],
            "blank": columns.cells({}, self.blank),
            "next": self.next + 1,
        }

    def is_valid(self) -> bool:
        valid = [form.is_valid() for form in self.forms]
        if all(valid) and self.rows.mapping:
            key, seen = self.rows.columns[0], set()
            for form in self.forms:
                if form.cleaned_data[key] in seen:
                    form.add_error(key, _("This stands twice in the list."))
                    return False
                seen.add(form.cleaned_data[key])
        return all(valid)

    def locate(self, path: list[str]) -> tuple[PartForm, str | None] | None:
        rows = self.rows
        if rows.mapping:
            named = (f for f in self.forms if path[:1] == [str(f[rows.columns[0]].value())])
            return next(((form, rows.columns[1]) for form in named), None)
        if not path or not path[0].isdigit() or int(path[0]) >= len(self.forms):
            return None
        form, rest = self.forms[int(path[0])], path[1:]
        if rows.columns:
            return form, rows.columns[int(rest[0]) if rest else 0]
        return form, form.field_at(rest) or next(iter(form.fields))


class ItemForm:
    """The form of one object, with the tables of its lists."""

    def __init__(
        self,
        kind: type[Item],
        form: type[PartForm],
        lists: tuple[Rows, ...],
        part: dict[str, Any],
        data: Any = None,
    ) -> None:
        self.kind = kind
        self.main = form(data, part=part)
        self.tables = {rows.key: RowForms(rows, data, part.get(rows.key)) for rows in lists}
        self.errors: list[str] = []
        self.findings: list[Finding] = []
        """Those that belong to no one field."""

    @classmethod
    def of_cells(
        cls,
        kind: type[Part],
        form: type[PartForm],
        part: dict[str, Any],
        cells: Mapping[str, str] | None,
    ) -> "ItemForm":
        """The form of a row in a list's grid. The object's own lists stay as they are. Where
        a row is only a part of an object, `item` gives that part."""
        made = cls(cast("type[Item]", kind), form, (), part, cells)
        made.main.in_cells = True
        return made

    def item(self) -> Item | None:
        """None if the form has errors."""
        if not all([self.main.is_valid(), *(table.is_valid() for table in self.tables.values())]):
            return None
        try:
            return validated(self.kind, self.result())
        except InvalidPlan as invalid:
            for fault in invalid.faults:
                if place := self.locate(fault.field):
                    place[0].add_error(place[1], str(fault.cause))
                else:
                    self.errors.append(f"{fault.field}: {fault.cause}")
            return None

    def result(self) -> dict[str, Any]:
        data: dict[str, Any] = self.main.result()
        for key, table in self.tables.items():
            data[key] = table.rows.value([form.result() for form in table.forms])
        return data

    def locate(self, field: str) -> tuple[PartForm, str] | None:
        key, *rest = path = field.split(".")
        if key in self.tables:
            form, name = self.tables[key].locate(rest) or (self.main, None)
        else:
            form, name = self.main, self.main.field_at(path) if field else None
        return (form, name) if name else None

    def show(self, findings: list[Finding]) -> None:
        """Put each finding beside its field."""
        for finding in findings:
            if place := self.locate(finding.field):
                place[0].notes.setdefault(place[1], []).append(finding)
            else:
                self.findings.append(finding)

    def focus(self, field: str) -> None:
        if place := self.locate(field):
            place[0].fields[place[1]].widget.attrs["autofocus"] = True

    def name_lists(self) -> set[tuple[str, ...]]:
        every = [self.main, *(table.blank for table in self.tables.values())]
        fields = (field for form in every for field in form.fields.values())
        return {field.sections for field in fields if isinstance(field, NameField)}


def _blank(form: PartForm) -> bool:
    """Nothing is typed in the row. A drop-down without an empty choice says something."""
    typed = (field for field in form if not isinstance(field.field, forms.BooleanField))
    return not any(str(field.data or "").strip() for field in typed)


def _get(data: Any, path: list[str]) -> Any:
    for step in path:
        data = data.get(step) if isinstance(data, dict) else None
    return data


def _set(data: dict[str, Any], path: list[str], value: Any) -> None:
    key, *rest = path
    if rest:
        inner = data.get(key) or {}
        _set(inner, rest, value)
        value = inner or None
    if value is None:
        data.pop(key, None)
    else:
        data[key] = value
