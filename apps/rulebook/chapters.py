"""Every requirement and every rule, arranged for the traceability page."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from django.db import models
from django.utils.translation import gettext_lazy as _

from telegrams.messages import Message, msg
from telegrams.rules.registry import Rule, all_rules
from telegrams.rules.trace import malmbanan, tdok0624, tdok0630, trvinfra
from telegrams.rules.trace.requirements import Regulation, Requirement

REGULATIONS = (
    trvinfra.REGULATION,
    trvinfra.OTHER_SECTIONS,
    tdok0630.REGULATION,
    tdok0624.REGULATION,
    malmbanan.REGULATION,
)

_SOURCES = {
    "026": ("Subset-026", msg("The ETCS language, and how a train uses it.")),
    "036": ("Subset-036", msg("The Eurobalise.")),
    "040": ("Subset-040", msg("The ETCS engineering rules.")),
    "BV": ("Balisverk", msg("Rules of Balisverk's own, which no single clause states.")),
}
_ABROAD = msg("The id of these rules in a plan without national rules")
_IN_A_RUN = msg("A simulation reports this.")
_WITHOUT_A_RULE = (
    Requirement(
        "026/3.16.1.1.1",
        msg("A packet follows the ETCS language"),
        product=msg("A packet that cannot be encoded is an error, and its group gets no telegram."),
    ),
    Requirement(
        "BV/derivation",
        msg("Every role can be turned into packets"),
        product=msg("In a plan without national rules, a role that cannot is reported here."),
    ),
    Requirement(
        "BV/ways",
        msg("Every way that a rule needs can be followed"),
        product=msg("Where the ways are too many, the check gives an error and does not pass."),
    ),
    Requirement(
        "BV/dispensation",
        msg("A dispensation still fits its finding"),
        product=msg("One that has lapsed is a warning until it is removed."),
    ),
    Requirement(
        "BV/read-back",
        msg("Each code file reads back as the plan"),
        product=msg("If one does not, no file is written."),
    ),
    Requirement(
        "BV/proposal",
        msg("A proposal says what it has lowered, assumed or left open"),
        product=msg("These notes are shown with the proposal, and stop nothing."),
    ),
    Requirement(
        "BV/acknowledgement",
        msg("The driver has more than 8 s and less than 25 s to acknowledge a transition"),
        product=_IN_A_RUN,
    ),
    Requirement("BV/balise-error", msg("No group gives a balise error"), product=_IN_A_RUN),
    Requirement(
        "BV/border",
        msg("A border lies where it was announced, and the ATC STM has time to start"),
        product=_IN_A_RUN,
    ),
    Requirement(
        "BV/code-file",
        msg("Every group on the route has code files that can be read"),
        product=_IN_A_RUN,
    ),
    Requirement(
        "BV/coder-fault",
        msg("A fault in a coder makes no group less restrictive"),
        product=_IN_A_RUN,
    ),
    Requirement(
        "BV/direction",
        msg("The train can tell in which direction it passes a group"),
        product=_IN_A_RUN,
    ),
    Requirement(
        "BV/kilometre",
        msg("The kilometre that the driver sees is at most 25 m out"),
        product=_IN_A_RUN,
    ),
    Requirement(
        "BV/level", msg("The train is in the level that the track calls for"), product=_IN_A_RUN
    ),
    Requirement(
        "BV/national-values",
        msg("The train's national values cover each group's NID_C"),
        product=_IN_A_RUN,
    ),
    Requirement(
        "BV/session",
        msg("The train has a session with the right RBC where it needs one"),
        product=_IN_A_RUN,
    ),
    Requirement(
        "BV/track-ahead-free",
        msg("Packet 90 comes at least 15 s before the border"),
        product=_IN_A_RUN,
    ),
    Requirement("BV/train", msg("A run says when it uses the default train"), product=_IN_A_RUN),
)
"""Ids that deriving, the engine, the build, a proposal or a simulation report under."""


class Way(models.TextChoices):
    """How a requirement is met."""

    RULE = "rule", _("Checked by a rule")
    PRODUCT = "product", _("Met by Balisverk")
    REVIEWER = "reviewer", _("Put to the reviewer")
    OUTSIDE = "outside", _("Outside the data")


@dataclass(frozen=True)
class RequirementEntry:
    clause: str
    subject: Message | None
    rules: tuple[Rule, ...]
    notes: tuple[tuple[Way, Message], ...] = ()

    @property
    def ways(self) -> list[Way]:
        return [*([Way.RULE] if self.rules else []), *(way for way, _note in self.notes)]

    def mentions(self, text: str) -> bool:
        of_rules = (part for rule in self.rules for part in (rule.id, rule.title))
        parts = (self.clause, self.subject or "", *of_rules, *(note for _way, note in self.notes))
        return any(text.casefold() in str(part).casefold() for part in parts)


@dataclass(frozen=True)
class Chapter:
    name: str
    scope: Message
    entries: tuple[RequirementEntry, ...]

    @property
    def counts(self) -> list[int]:
        return [sum(way in entry.ways for entry in self.entries) for way in Way]


@cache
def chapters() -> tuple[Chapter, ...]:
    """The regulations in their own order, then all other rules by source."""
    national = [_regulation(each) for each in REGULATIONS]
    listed = {entry.clause for chapter in national for entry in chapter.entries}
    by_source = defaultdict(list)
    for entry in sorted(_other_entries(listed), key=_clause_order):
        by_source[entry.clause.partition("/")[0]].append(entry)
    others = [
        Chapter(*_SOURCES.get(source, (source, msg("Other rules."))), tuple(entries))
        for source, entries in by_source.items()
    ]
    return (*national, *others)


def _regulation(regulation: Regulation) -> Chapter:
    return Chapter(regulation.name, regulation.scope, tuple(map(_entry, regulation.requirements)))


def _entry(requirement: Requirement) -> RequirementEntry:
    notes = {
        Way.PRODUCT: requirement.product,
        Way.REVIEWER: requirement.reviewer,
        Way.OUTSIDE: requirement.outside,
    }
    given = tuple((way, note) for way, note in notes.items() if note)
    return RequirementEntry(
        requirement.clause, requirement.subject, tuple(requirement.rules), given
    )


def _other_entries(listed: set[str]) -> Iterable[RequirementEntry]:
    own, abroad = defaultdict(list), defaultdict(list)
    for rule in {(each.id, each.title): each for each in all_rules()}.values():
        own[rule.clause].append(rule)
        if rule.abroad:
            abroad[rule.abroad.partition(":")[0]].append(rule)
    entries = {
        clause: RequirementEntry(clause, _ABROAD, tuple(rules)) for clause, rules in abroad.items()
    }
    for clause, rules in own.items():
        entries[clause] = RequirementEntry(clause, None, (*rules, *abroad[clause]))
    entries |= {each.clause: _entry(each) for each in _WITHOUT_A_RULE}
    return (entry for clause, entry in entries.items() if clause not in listed)


def _clause_order(entry: RequirementEntry) -> list[str]:
    """So that 3.4 comes before 3.16."""
    return [part.zfill(9) if part.isdigit() else part for part in re.split("[/.]", entry.clause)]
