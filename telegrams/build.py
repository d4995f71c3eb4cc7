"""The main job: a plan goes in, and findings and verified code files come out."""

from collections.abc import Callable
from dataclasses import dataclass

from telegrams.codefiles.content import files_of
from telegrams.codefiles.verify import verify
from telegrams.codefiles.writer import write_files
from telegrams.derive.design import NOWHERE, Elsewhere, derive
from telegrams.findings import Finding, error
from telegrams.messages import Refusal
from telegrams.plan.model import Plan
from telegrams.rules.engine import check, has_errors

BATCH = 500
"""Groups to write and read back at a time."""

Progress = Callable[[float], None]


@dataclass(frozen=True)
class BuiltFile:
    name: str
    content: bytes
    section: str
    group: str


@dataclass(frozen=True)
class Build:
    findings: list[Finding]
    files: list[BuiltFile]
    """Empty if any finding is an error."""


def build(plan: Plan, elsewhere: Elsewhere = NOWHERE, progress: Progress = lambda _: None) -> Build:
    design = derive(plan, elsewhere)
    findings = check(design, lambda share: progress(0.3 * share))
    if has_errors(findings):
        return Build(findings, [])
    files = []
    codings = design.codings
    for start in range(0, len(codings), BATCH):
        batch = codings[start : start + BATCH]
        owned = [(file, coding.group) for coding in batch for file in files_of(coding)]
        try:
            written = write_files([file for file, _ in owned])
            verify(batch, plan.etcs, written)
        except Refusal as refusal:
            return Build([error(plan, "", refusal.message).under("BV/read-back"), *findings], [])
        files += [BuiltFile(f.name, written[f.name], g.section, g.label) for f, g in owned]
        progress(0.3 + 0.7 * (start + len(batch)) / len(codings))
    return Build(findings, files)
