"""What a group's page says about its telegrams. Each part is worked out when it is shown."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from telegrams.atc.meanings import describe
from telegrams.atc.restrictive import Restrictiveness
from telegrams.codefiles.content import CodeFile, files_of
from telegrams.derive.coding import AnyCoding
from telegrams.derive.failsafe import Failure, Loss, Losses, failures
from telegrams.derive.placing import offsets
from telegrams.plan.atc import AtcGroup
from telegrams.printouts.states import states

STYLES = {
    Restrictiveness.UNSAFE: "error",
    Restrictiveness.DOUBTFUL: "warning",
    Restrictiveness.PROVEN: "success",
}


@dataclass(frozen=True)
class TelegramReport:
    group: AtcGroup
    coding: AnyCoding

    @cached_property
    def files(self) -> list[CodeFile]:
        return files_of(self.coding)

    def balises(self) -> list[dict[str, Any]]:
        boards = {
            each.name: each.position_id
            for file in self.files
            for each in file.balises
            if each.position_id
        }
        return [
            {"balise": self.group.balise(name), "offset": offset, "board": boards.get(name)}
            for name, offset in offsets(self.group).items()
        ]

    def states(self) -> list[dict[str, Any]]:
        found = []
        for state in states(self.coding.emissions):
            words, meanings = state.words, describe(state.words)
            cells = [(words.get(name), meanings.get(name)) for name in offsets(self.group)]
            found.append({"title": state.title, "inputs": state.inputs, "cells": cells})
        return found

    @cached_property
    def losses(self) -> "ShownLosses":
        return ShownLosses(Losses(self.group))

    @cached_property
    def failures(self) -> list[dict[str, Any]]:
        cases = _worst_first(failures(self.group, self.coding.coder))
        return [_case(case, self.group.rows[case.row].aspect) for case in cases]

    def loss_tally(self) -> list[tuple[Restrictiveness, str, int]]:
        return [(outcome, STYLES[outcome], n) for outcome, n in self.losses.cases.tally().items()]

    def failure_tally(self) -> list[tuple[Restrictiveness, str, int]]:
        return _tally(self.failures)


@dataclass(frozen=True)
class ShownLosses:
    """For a paginator. There may be a million cases, so only those of one page are made."""

    cases: Losses

    def __len__(self) -> int:
        return len(self.cases)

    def __getitem__(self, page: slice) -> list[dict[str, Any]]:
        return [_case(case, case.text) for case in self.cases[page]]


def _worst_first(cases: Iterable[Failure]) -> list[Failure]:
    return sorted(cases, key=lambda case: list(STYLES).index(case.verdict.outcome))


def _case(case: Loss | Failure, title: object) -> dict[str, Any]:
    return {"case": case, "title": title, "style": STYLES[case.verdict.outcome]}


def _tally(cases: list[dict[str, Any]]) -> list[tuple[Restrictiveness, str, int]]:
    counts = Counter(each["case"].verdict.outcome for each in cases)
    return [(outcome, STYLES[outcome], count) for outcome, count in counts.items()]
