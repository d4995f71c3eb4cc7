"""What the page shows in and around the cells of a code table."""

import re
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from apps.balise_groups.atc.sheet import (
    ASPECT,
    PATTERN,
    VALUES,
    WORDS,
    CodeTableLine,
    CodeTableSheet,
    LineKind,
)
from telegrams.atc.coders import UNUSED
from telegrams.atc.entry import spell
from telegrams.atc.meanings import Status, summary
from telegrams.atc.words import BaliseName, ErrorCode, ErrorCoding, Xyz
from telegrams.derive.atc import default_telegram, error_coding, fault_telegrams
from telegrams.plan.atc import AtcGroup, Coder


class Display:
    """`group` holds as much of the sheet as can be read."""

    def __init__(self, sheet: CodeTableSheet, group: AtcGroup, coder: Coder | None) -> None:
        self.sheet, self.group, self.coder = sheet, group, coder
        self.switchable = [balise for balise in group.balises if balise.name in self._switched()]
        self.wired = coder is None or coder.has_inputs

    def data(self) -> dict[str, Any]:
        sheet = self.sheet
        return {
            "lines": [self._line(line) for line in sheet.lines],
            "open": {kind.value: self._open(kind) for kind in LineKind},
            "balises": {name: self._caption(name) for name in WORDS},
        }

    def _switched(self) -> list[BaliseName]:
        return self.sheet.names(self.sheet.error)

    def _caption(self, name: BaliseName) -> str:
        balise = self.group.balise(name)
        if balise is None:
            return ""
        if name not in self._switched():
            return _("fixed")
        return _("channel %(number)d") % {"number": balise.channel} if balise.channel else ""

    def _open(self, kind: LineKind) -> list[int]:
        """The columns in which one can type."""
        names = self.sheet.names(self.sheet.fixed) if kind is LineKind.FIXED else self._switched()
        if not names or (kind is LineKind.ERROR and not self.wired):
            return []
        words = [column for name in names for column in WORDS[name]]
        if kind is LineKind.ROW:
            return [ASPECT, *(PATTERN if self.wired else ()), *words, VALUES]
        return [*words, VALUES] if kind is LineKind.FIXED else words

    def _line(self, line: CodeTableLine) -> dict[str, Any]:
        hints, origin, values = CodeTableLine(line.kind, [""] * VALUES), "", ""
        if line.kind in (LineKind.ERROR, LineKind.DEFAULT):
            sent, origin = self._on_fault(line, hints)
            values = str(summary(sent).text) if sent else ""
        else:
            sent = {} if line.blank else self.sheet.sent(line)
            values = str(spell(sent, self.sheet.kind)) if sent else ""
        if line.kind is not LineKind.FIXED and sent:
            for name in self.sheet.names(self.sheet.fixed):
                hints.put(name, sent.get(name))
        if line.pattern():
            hints.cells[PATTERN.start : PATTERN.stop] = UNUSED * len(PATTERN)
        meaning = summary(sent)
        badges = [(origin, "")] if origin else []
        if sent and meaning.status is not Status.SEEN:
            style = "" if meaning.status is Status.INFERRED else "warning"
            badges.append((str(meaning.status.label), style))
        return {
            "cells": line.cells,
            "typed": line.typed,
            "keep": line.keep,
            "means": line.means,
            "leads_to": line.leads_to,
            "remarks": line.remarks,
            "faults": [asdict(fault) for fault in line.faults],
            "shown": {
                "hints": hints.cells,
                "values": re.sub(r"(?<=[0-9]) (?=m\b|‰|km/h)", "\N{NO-BREAK SPACE}", values),
                "meaning": str(meaning.text) if sent else "",
                "badges": badges,
            },
        }

    def _on_fault(
        self, line: CodeTableLine, hints: CodeTableLine
    ) -> tuple[dict[BaliseName, Xyz], str]:
        """What the group then sends, and where that comes from. Derived words go into `hints`."""
        if not self._open(line.kind):
            return {}, ""
        derived = []
        for balise in self.switchable:
            if not any(line.triple(balise.name)):
                words: Xyz | ErrorCoding | None = (
                    error_coding(self.group, balise)
                    if line.kind is LineKind.ERROR
                    else default_telegram(self.group, balise, self.coder)
                )
                hints.put(balise.name, words)
                derived.append(words)
        if None in derived:
            return {}, _("must be entered")
        if line.faults:
            return {}, ""
        fault = ErrorCode.DEFAULT if line.kind is LineKind.DEFAULT else ErrorCode.ILLEGAL_INPUTS
        sent = self.group.sent() | fault_telegrams(self.group, self.coder, fault)
        if len(derived) == len(self.switchable):
            return sent, _("derived")
        return sent, _("partly derived") if derived else _("entered")


def layout() -> dict[str, Any]:
    """The columns, and every text that the script needs."""
    words = [f"{name}{word}" for name in WORDS for word in "XYZ"]
    inputs = [_("Input %(number)d") % {"number": number} for number in PATTERN]
    return {
        "columns": [_("Aspect"), *inputs, *words, _("Values")],
        "pattern": [*PATTERN],
        "words": {name: [*columns] for name, columns in WORDS.items()},
        "titles": {
            LineKind.FIXED: _("Fixed balises"),
            LineKind.ERROR: _("Error telegrams 1–4"),
            LineKind.DEFAULT: _("Default telegram"),
        },
        "texts": {
            "row": _("Row {number}"),
            "error": _("Error"),
            "note": _("Note"),
            "offline": _(
                "The server did not answer, so the values are not up to date. What you typed is "
                "kept. Save to try again."
            ),
            "faulty": _("Nothing was saved. Correct the marked cells."),
            "rounded": unseen_values(),
            "outside": _("Nothing was pasted. These cells have no place in the table: {cells}"),
            "pasted": _("“{text}” (line {line}, column {column})"),
            "means": _("{row}, stands for"),
            "leads_to": _("{row}, leads to"),
            "noOffer": _("No main signal is known ahead"),
        },
    }


def unseen_values() -> str:
    return _("Nothing was saved yet. Look at the words that your values gave, and save again.")
