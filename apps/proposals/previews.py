"""What a proposal would do to a draft: its changes, the verdict on the result, and the files."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from apps.facilities.checking import taken_elsewhere
from apps.facilities.models import Facility
from apps.jobs.models import Job
from telegrams.build import Progress, batches_of, generate
from telegrams.derive.design import Design, derive
from telegrams.findings import Finding, Severity
from telegrams.messages import Message
from telegrams.plan.model import Plan
from telegrams.proposal.changes import ProposedChange, ProposedValue
from telegrams.proposal.requests import ProposalRequest, outcome
from telegrams.reports.proof_summary import RULES, ProofSummary
from telegrams.rules.engine import check, has_errors


class ShownChange(NamedTuple):
    """A `ProposedChange` without its objects, so that a job can store it."""

    id: str
    action: str
    section: str
    label: str
    offered: bool
    needs: list[str]
    why: Message
    values: list[ProposedValue]

    @classmethod
    def of(cls, change: ProposedChange) -> "ShownChange":
        head = change.id, change.action, change.section, change.label, change.offered
        return cls(*head, list(change.needs), change.why, change.values if change.after else [])

    @property
    def by_reason(self) -> list[tuple[Message | None, list[ProposedValue]]]:
        """None where the reason is the object's own."""
        runs = groupby(self.values, lambda value: value.reason)
        return [(None if reason == self.why else reason, list(run)) for reason, run in runs]


class StaleFile(NamedTuple):
    name: str
    group: str
    action: str


@dataclass(frozen=True)
class Preview:
    """Of the draft at `version`, with every change made that touches nothing typed.

    `files` differ from those last generated. It is None if there are none to compare.
    """

    version: int
    digest: str
    changes: list[ShownChange]
    notes: list[Finding]
    findings: list[Finding]
    changed_groups: list[str]
    files: list[StaleFile] | None

    @property
    def proof(self) -> ProofSummary:
        return ProofSummary.of(self.findings)

    @property
    def ordinary_count(self) -> int:
        return sum(not each.offered for each in self.changes)

    @property
    def error_count(self) -> int:
        return sum(each.severity is Severity.ERROR for each in self.findings)

    @property
    def warning_count(self) -> int:
        return sum(each.severity is Severity.WARNING for each in self.findings)

    def to_json(self) -> dict[str, Any]:
        def values(change: ShownChange) -> list[Any]:
            return [
                [v.field, v.before, v.after, v.reason.to_json(), *v.names] for v in change.values
            ]

        said = {
            key: [each.to_json() for each in getattr(self, key)] for key in ("notes", "findings")
        }
        changes = [[*each[:6], each.why.to_json(), values(each)] for each in self.changes]
        return vars(self) | said | {"changes": changes}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Preview":
        def change(row: list[Any]) -> ShownChange:
            values = [
                ProposedValue(field, old, new, text(why), names=tuple(names))
                for field, old, new, why, *names in row[7]
            ]
            return ShownChange._make([*row[:6], text(row[6]), values])

        text = Message.from_json
        read: dict[str, Any] = {
            k: list(map(Finding.from_json, data[k])) for k in ("notes", "findings")
        }
        read["files"] = data["files"] and [StaleFile(*each) for each in data["files"]]
        return cls(**data | read | {"changes": list(map(change, data["changes"]))})


def preview(
    facility: Facility,
    plan: Plan,
    version: int,
    request: ProposalRequest,
    progress: Progress = lambda _: None,
) -> Preview:
    others = taken_elsewhere(facility)
    result = outcome(plan, request, others)
    progress(0.3)
    design = derive(result.plan, others)
    findings = check(design, lambda share: progress(0.3 + 0.3 * share))
    sent = {each.group.label: each.emissions for each in derive(plan, others).codings}
    return Preview(
        version,
        result.digest,
        [ShownChange.of(each) for each in result.changes],
        result.notes,
        [each for each in findings if each.severity is not Severity.INFO or each.rule in RULES],
        [
            c.group.label
            for c in design.codings
            if sent.get(c.group.label, c.emissions) != c.emissions
        ],
        None if has_errors(findings) else _stale_files(facility, design),
    )


def _stale_files(facility: Facility, design: Design) -> list[StaleFile] | None:
    builds = facility.jobs.filter(kind="build", state=Job.State.DONE, errors=0)
    if (last := builds.order_by("draft_version", "pk").last()) is None:
        return None
    rows = last.files.values_list("name", "group", "content")
    old = {name: (group, bytes(content)) for name, group, content in rows}
    found = []
    for name, group, content in _files(design):
        before = old.pop(name, None)
        if before is None or before[1] != content:
            found.append(StaleFile(name, group, "change" if before else "add"))
    return found + [StaleFile(name, group, "remove") for name, (group, _) in old.items()]


def _files(design: Design) -> Iterator[tuple[str, str, bytes]]:
    for batch in batches_of(design):
        for coding, files in zip(batch, generate(batch, design.plan.etcs), strict=True):
            yield from ((name, coding.group.label, content) for name, content in files.items())
