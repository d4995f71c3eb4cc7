"""The form of an ATC group: its fields, its balises and its code table."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.atc import spelling
from apps.balise_groups.atc.display import Display, layout, unseen_values
from apps.balise_groups.atc.sheet import (
    ASPECT,
    PATTERN,
    WORDS,
    CodeTableLine,
    CodeTableSheet,
    LineKind,
    Note,
    lines_of,
    posted_lines,
)
from apps.facilities.editor.fields import (
    AddressField,
    DirectionField,
    FlagField,
    NameField,
    NumberField,
    WholeField,
)
from apps.facilities.editor.forms import ItemForm, PartForm
from apps.facilities.templatetags.balisverk import severity_name
from apps.manual.topics import rule_help
from telegrams.atc.words import BALISE_ORDER, BaliseName
from telegrams.findings import Finding
from telegrams.messages import Refusal
from telegrams.plan.atc import AtcBalise, AtcGroup, Coder, CodeRow
from telegrams.plan.values import Item


def _offering(options: str) -> forms.TextInput:
    return forms.TextInput(attrs={"list": options, "autocomplete": "off", "size": 8})


class GroupFields(PartForm):
    type = forms.CharField(label=_("Type"), widget=_offering("group-types"))
    place = forms.CharField(label=_("Place"), widget=_offering("names-places"))
    name = forms.CharField(label=_("Name"))
    track = NameField("tracks", label=_("Track"))
    km = AddressField(label=_("Km of balise A"))
    direction = DirectionField(label=_("Direction"))
    coder = NameField("coders", label=_("Coder"), required=False)
    belongs_to = NameField(
        "signal_points", "distant_signals", "level_crossings", label=_("Belongs to"), required=False
    )
    marker = NumberField(label=_("Markör (m from A)"), required=False)
    position_id = WholeField(label=_("Own position ID"), required=False)
    analysis = forms.CharField(label=_("Analysis (K161158, note 2)"), required=False)

    def clean_type(self) -> str:
        typed: str = self.cleaned_data["type"]
        return typed if typed == self.part.get("type") else spelling.group_type(typed)


class CableFields(PartForm):
    """Over the data of a balise."""

    cable__length = NumberField(label=_("Cable length (m)"), required=False)
    cable__name = forms.CharField(label=_("Shared cable"), required=False)
    cable__twisted = FlagField(label=_("Twisted pairs"), initial=True)
    cable__lightning_protected = FlagField(label=_("Lightning protection"))
    cable__telecom = FlagField(label=_("Telecom cable"))
    cable__elalv_length = NumberField(label=_("ELALV on the pair (m)"), required=False)


class BaliseFields(CableFields):
    field_order = ["kind", "offset", "channel"]

    kind = forms.ChoiceField(
        label=_("Kind"),
        required=False,
        choices=[("", "–"), ("fixed", _("fixed")), ("switchable", _("switchable"))],
    )
    offset = NumberField(label=_("From A (m)"), required=False)
    channel = WholeField(label=_("Channel"), required=False)

    def clean(self) -> None:
        values = self.cleaned_data
        typed = (name for name, value in values.items() if not isinstance(value, bool))
        if not values.get("kind") and any(values[name] not in (None, "") for name in typed):
            self.add_error("kind", _("Choose a kind for this balise, or clear its fields."))


class GroupForm(ItemForm):
    def __init__(self, part: dict[str, Any], data: QueryDict | None) -> None:
        super().__init__(AtcGroup, GroupFields, (), part, data)
        stored = {each["name"]: each for each in reversed(part.get("balises", ()))}
        self.repeats_balises = len(stored) < len(part.get("balises", ()))
        self.balises = {
            name: BaliseFields(data, part=_with_kind(stored.get(name), part), prefix=name)
            for name in BALISE_ORDER
        }
        kinds = {name: form["kind"].value() for name, form in self.balises.items()}
        present = {name: kind == "fixed" for name, kind in kinds.items() if kind}
        # The stored order is kept, so that saving an unchanged group changes nothing.
        self.order: list[BaliseName] = [each["name"] for each in part.get("balises", ())]
        if data is not None and sorted(self.order) != sorted(present):
            self.order = [*present]
        try:
            lines = lines_of(part) if data is None else posted_lines(data.get("sheet", ""))
        except Refusal as refusal:
            lines = lines_of(part)
            self.errors.append(str(refusal))
        self.sheet = CodeTableSheet(lines, present, self._outline().kind)
        self._require_fixed_words()
        self.cell_findings: list[dict[str, Any]] = []
        self.first_cell: tuple[int, int] | None = None

    def typed(self, name: str) -> str:
        return str(self.main[name].value() or "").strip()

    def item(self) -> Item | None:
        valid = all([self.main.is_valid(), *(form.is_valid() for form in self.balises.values())])
        if self.errors or not valid or any(line.faults for line in self.sheet.lines):
            return None
        if self.sheet.had_values:
            self.errors.append(unseen_values())
            return None
        return super().item()

    def result(self) -> dict[str, Any]:
        balises = []
        for name in self.order:
            data = self.balises[name].result() | {"name": name}
            del data["kind"]
            balises.append(data | self._telegrams(name))
        rows = [row.data() for row in self._rows()]
        return super().result() | {"balises": balises, "rows": rows}

    def readable(self) -> AtcGroup:
        """As much of the group as can be read, whatever else is wrong. It is not validated."""
        balises = []
        for name in self.sheet.balises:
            channel = str(self.balises[name]["channel"].value() or "").strip()
            number = int(channel) if channel.isdecimal() and len(channel) < 3 else None
            balises.append(AtcBalise(name=name, channel=number, **self._telegrams(name)))
        return self._outline().model_copy(update={"balises": tuple(balises), "rows": self._rows()})

    def display(self, coder: Coder | None) -> dict[str, Any]:
        return Display(self.sheet, self.readable(), coder).data()

    def page_data(self, coder: Coder | None) -> dict[str, Any]:
        more = {"findings": self.cell_findings, "focus": self.first_cell}
        return layout() | {"sheet": self.display(coder), **more}

    def locate(self, field: str) -> tuple[PartForm, str] | None:
        key, *rest = field.split(".")
        if key != "balises":
            return super().locate(field)
        if name := self._balise_at(rest):
            return self.balises[name], self.balises[name].field_at(rest[1:]) or "kind"
        return None

    def show(self, findings: list[Finding]) -> None:
        super().show([each for each in findings if not self._cells(each.field)])
        for finding in findings:
            if place := self._cells(finding.field):
                self.cell_findings.append(
                    asdict(Note(place[1], str(finding.message)))
                    | {"line": place[0], "rule": finding.rule, "severity": finding.severity}
                    | {"title": severity_name(finding.severity), "help": rule_help(finding.rule)}
                )

    def focus(self, field: str) -> None:
        if place := self._cells(field):
            self.first_cell = place[0], place[1][0]
        else:
            super().focus(field)

    def _outline(self) -> AtcGroup:
        keys: dict[str, Any] = {key: self.typed(key) for key in ("place", "name", "track")}
        keys["belongs_to"] = self.typed("belongs_to") or None
        return AtcGroup.model_construct(type=spelling.group_type(self.typed("type")), **keys)

    def _telegrams(self, name: BaliseName) -> dict[str, Any]:
        sheet = self.sheet
        return {
            line.kind.value: str(words) if words and name in sheet.names(line) else None
            for line in (sheet.fixed, sheet.error, sheet.default)
            for words in [line.codings().get(name)]
        }

    def _rows(self) -> tuple[CodeRow, ...]:
        return tuple(
            CodeRow.model_construct(
                aspect=row.cells[ASPECT],
                inputs=row.pattern(),
                means=row.means or None,
                leads_to=tuple(row.leads_to),
                telegrams={n: w for n, w in row.words().items() if n in self.sheet.names(row)},
            )
            for row in self.sheet.filled_rows()
        )

    def _require_fixed_words(self) -> None:
        """A plan tells a fixed balise from a switchable one only by its having words."""
        line = self.sheet.fixed
        if self.typed("coder") or self.sheet.filled_rows():
            for name in self.sheet.names(line):
                if not any(line.triple(name)):
                    cause = gettext(
                        "Give the words of fixed balise %(name)s, or make it switchable."
                    )
                    line.faults.append(Note([*WORDS[name]], cause % {"name": name}, True))

    def _balise_at(self, path: list[str]) -> BaliseName | None:
        return {str(n): name for n, name in enumerate(self.order)}.get(path[0]) if path else None

    def _cells(self, field: str) -> tuple[int, list[int]] | None:
        """The line and the columns that a path in the group leads to."""
        lines: list[CodeTableLine] = self.sheet.lines
        rows = {str(n): n + 1 for n in range(len(self.sheet.rows))}
        own = {line.kind.value: n for n, line in enumerate(lines) if line.kind is not LineKind.ROW}
        match field.split("."):
            case ["rows", row, "inputs"] if row in rows:
                return rows[row], [*PATTERN]
            case ["rows", row, "telegrams", name] if row in rows and name in WORDS:
                return rows[row], next([*cells] for key, cells in WORDS.items() if key == name)
            case ["rows", row, *_] if row in rows:
                return rows[row], [ASPECT]
            case ["balises", number, key] if key in own and (balise := self._balise_at([number])):
                return own[key], [*WORDS[balise]]
        return None


def _with_kind(balise: dict[str, Any] | None, group: dict[str, Any]) -> dict[str, Any]:
    if balise is None:
        return {}
    switched = group.get("coder") or group.get("rows") or balise.keys() - {"name", "offset"}
    return balise | {"kind": "switchable" if switched and "telegram" not in balise else "fixed"}
