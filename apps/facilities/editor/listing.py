"""What a page of a list shows: its rows with their findings, and for a designer their cells."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from django.urls import reverse
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.facilities.access import Request
from apps.facilities.editor.cells import CellColumns, texts_of
from apps.facilities.editor.forms import ItemForm
from apps.facilities.editor.list_edits import ListEdits, RowForms
from apps.facilities.late_findings import findings_for_list
from apps.facilities.rows import Row
from telegrams.findings import Finding

_SEVERITIES = ("error", "warning", "info")
_COLUMN_OF = {"from": "start", "to": "end"}


@dataclass(frozen=True)
class Column:
    title: StrOrPromise
    value: Callable[[Any], object]
    """Of the plan's item."""
    order: tuple[str, ...] = ()
    """The table's columns to sort by."""
    style: str = ""
    beside_fields: bool = False
    """No field of the form shows it, so a designer's grid has it too."""


@dataclass
class ListedRow:
    pk: int
    version: int
    label: str
    url: str
    values: list[tuple[object, str]]
    """For each column that is only read, its value and its style."""
    findings: list[Finding] | None
    """None while the draft is being checked."""
    texts: dict[str, str]
    """Of its cells, by field."""
    cells: SafeString | None = None

    @property
    def tally(self) -> list[tuple[str, int]]:
        counts = Counter(str(each.severity) for each in self.findings or ())
        return [(name, counts[name]) for name in _SEVERITIES if counts[name]]


@dataclass(frozen=True)
class ListHeading:
    title: StrOrPromise
    sort: int | None = None
    """The number of the column to sort by."""
    style: str = ""
    help: str = ""
    field: str = ""


@dataclass
class Listing:
    """The rows of a page. With `blank`, the form of a new row, they are edited in a grid."""

    first: ListHeading
    read: list[ListHeading]
    """Of the columns that are only read."""
    rows: list[ListedRow]
    blank: ItemForm | None = None
    sorts: dict[str, int] = field(default_factory=dict)
    """By a table's column, the number that sorts by it."""
    grows: bool = True
    """False where no row can be added."""

    def __post_init__(self) -> None:
        if self.blank:
            self.cells = CellColumns(self.blank.main, "list", [row.texts for row in self.rows])
            for row in self.rows:
                row.cells = self.cells.cells(row.texts)

    def blank_cells(self) -> SafeString:
        return self.cells.cells({})

    def fields(self) -> list[ListHeading]:
        sorts = self.sorts
        return [
            ListHeading(
                c.title, sorts.get(_COLUMN_OF.get(c.name, c.name)), help=c.help, field=c.name
            )
            for c in self.cells
        ]

    def sections(self) -> list[tuple[StrOrPromise, int]]:
        """The form's headings, each with the number of columns under it. Empty if it has none."""
        assert self.blank
        titles, spans = self.blank.main.sections, list[Any]()
        for column in self.cells if titles else ():
            if column.name in titles or not spans:
                spans.append([titles.get(column.name, ""), 0])
            spans[-1][1] += 1
        return [(title, span) for title, span in spans]

    def refused(self, edits: ListEdits) -> dict[str, Any]:
        """Context for a page that was not saved: the rows as they were posted, and each fault
        with the names of its row and field."""
        titles = {column.name: column.title for column in self.cells}
        faults, added = [*edits.errors], 0
        for row in edits.rows:
            added += row.key is None
            name = row.label if row.key else _("New row %(number)s") % {"number": added}
            for key, cause in row.faults:
                faults.append(f"{name}, {titles[key]}: {cause}" if key else f"{name}: {cause}")
        return {"faults": faults, "posted": [asdict(row) for row in edits.rows]}


def listing_of(
    request: Request,
    model: type[Row],
    columns: Sequence[Column],
    versions: dict[int, int],
    forms: RowForms | None,
) -> Listing:
    """The objects with the keys of `versions`, in that order. With `forms`, as a grid."""
    facility, view = request.facility, f"{model.part_type.section}:show"
    items = model.items(model.objects.filter(facility=facility, pk__in=[*versions]))
    findings = findings_for_list(request, items.values())
    read = [each for each in columns[1:] if each.beside_fields or not forms]
    rows = [
        ListedRow(
            pk,
            version,
            item.label,
            reverse(view, args=[facility.pk, pk]),
            [(column.value(item), column.style) for column in read],
            None if findings is None else findings[item.label],
            texts_of(forms(item.data(), None).main) if forms else {},
        )
        for pk, version in versions.items()
        if (item := items.get(pk))
    ]

    def heading(column: Column) -> ListHeading:
        sort = columns.index(column) if column.order else None
        return ListHeading(column.title, sort, "number" if "number" in column.style else "")

    return Listing(
        ListHeading(_("Object"), 0) if forms else heading(columns[0]),
        [heading(each) for each in read],
        rows,
        forms(None, None) if forms else None,
        {each.order[0]: n for n, each in reversed([*enumerate(columns)]) if each.order},
    )
