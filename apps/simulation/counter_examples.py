"""Drives the counter-example of a refutation, in the draft or in a revision.

Nothing is stored, so any member may look, and a reviewer who does is not barred (K161185).
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from apps.facilities.checking import Checked, taken_elsewhere, whole_draft
from apps.facilities.models import Facility
from apps.review import contents
from apps.review.frozen import file_hashes
from apps.review.models import Content, Revision
from telegrams.derive.design import Design, Elsewhere, derive
from telegrams.findings import Finding
from telegrams.messages import Refusal, msg
from telegrams.plan.file import read_stored_plan
from telegrams.proof.answers import Refutation
from telegrams.rules.proofs import refutations_by_cell
from telegrams.simulation.case import Case
from telegrams.simulation.counter_examples import case_of
from telegrams.simulation.run import Run
from telegrams.simulation.simulator import run_case


@dataclass(frozen=True)
class Refuted:
    """A finding with the refutation behind it. Without `files`, they are made from the design."""

    finding: Finding
    refutation: Refutation
    checked: Checked
    files: Mapping[str, bytes] | None = None

    @property
    def case(self) -> Case:
        return case_of(self.checked.design.network, self.refutation.example)

    def run(self) -> Run:
        try:
            return run_case(self.checked.design, self.checked.findings, self.case, self.files)
        except Refusal as refusal:
            message = msg("The counter-example cannot be driven: {cause}", cause=refusal.message)
            raise Refusal(message) from None


class _FrozenFiles(Mapping[str, bytes]):
    """Fetches only the files that a run reads."""

    def __init__(self, revision: Revision) -> None:
        self._hashes = file_hashes(revision)

    def __getitem__(self, name: str) -> bytes:
        return next(contents.fetch([self._hashes[name]]))

    def __contains__(self, name: object) -> bool:
        return name in self._hashes

    def __iter__(self) -> Iterator[str]:
        return iter(self._hashes)

    def __len__(self) -> int:
        return len(self._hashes)


def in_draft(facility: Facility) -> list[Refuted]:
    """As it stands now, whatever errors it has."""
    return _refuted(whole_draft(facility))


def in_revision(revision: Revision) -> list[Refuted]:
    """The frozen findings that the frozen plan still gives. Empty if it has no proof."""
    if not revision.proof.systems:
        return []
    design = _frozen_design(revision.plan_id, taken_elsewhere(revision.facility))
    findings = [row.finding() for row in revision.findings.order_by("pk")]
    return _refuted(Checked(design, findings), _FrozenFiles(revision))


def _refuted(checked: Checked, files: Mapping[str, bytes] | None = None) -> list[Refuted]:
    known = refutations_by_cell(checked.design)
    return [
        Refuted(each, refutation, checked, files)
        for each in checked.findings
        if (refutation := known.get((each.rule, each.section, each.object, each.field)))
    ]


@lru_cache(maxsize=2)
def _frozen_design(plan_hash: str, elsewhere: Elsewhere) -> Design:
    """A reviewer goes from one refutation to the next, and the design keeps its proof."""
    return derive(read_stored_plan(Content.objects.get(pk=plan_hash).read()), elsewhere)
