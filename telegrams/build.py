"""The main job: a plan goes in, and findings and verified code files come out."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from telegrams.codefiles.content import files_of
from telegrams.codefiles.verify import verify
from telegrams.codefiles.writer import write_files
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import NOWHERE, Design, Elsewhere, derive
from telegrams.findings import Finding, error
from telegrams.messages import Refusal
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.model import Plan
from telegrams.rules.engine import Progress as Progress
from telegrams.rules.engine import check, has_errors

BATCH = 500
"""Groups to write and read back at a time."""
_CHECKING = 0.8
"""Its share of the time."""

Check = Callable[[Design, Progress], list[Finding]]
Files = dict[str, bytes]
"""The files of one group, by name."""
Generate = Callable[[Sequence[AnyCoding], Etcs | None], list[Files]]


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


def generate(codings: Sequence[AnyCoding], etcs: Etcs | None) -> list[Files]:
    """Each group's files. Refuses unless they read back as the plan."""
    wanted = [files_of(coding) for coding in codings]
    written = write_files([file for files in wanted for file in files])
    verify(codings, etcs, written, wanted)
    return [{file.name: written[file.name] for file in files} for files in wanted]


def recipe(coding: AnyCoding, etcs: Etcs | None) -> str:
    """A hash of all that `generate` is given for one group. With the same code, the same recipe
    gives the same bytes and the same verdict."""
    group = coding.group
    parts = (group, coding.coder, etcs if isinstance(group, EtcsGroup) else None)
    facts = (
        json.dumps([part and part.data() for part in parts], sort_keys=True),
        (group.section, coding.stem, coding.channels, coding.t1, coding.position_id),
        [(e.balise, e.occasion.value, e.state, e.inputs, e.telegram) for e in coding.emissions],
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def batches_of(design: Design) -> list[Sequence[AnyCoding]]:
    codings = design.codings
    return [codings[start : start + BATCH] for start in range(0, len(codings), BATCH)]


def build(
    plan: Plan,
    elsewhere: Elsewhere = NOWHERE,
    progress: Progress = lambda _: None,
    generate: Generate = generate,
    check: Check = check,
) -> Build:
    """Every rule is always run on the whole plan. `generate` and `check` may have others do the
    work, or reuse what was made of the same input."""
    design = derive(plan, elsewhere)
    findings = check(design, lambda share: progress(_CHECKING * share))
    if has_errors(findings):
        return Build(findings, [])
    files = []
    batches = batches_of(design)
    for done, batch in enumerate(batches, 1):
        try:
            made = generate(batch, plan.etcs)
        except Refusal as refusal:
            return Build([error(plan, "", refusal.message).under("BV/read-back"), *findings], [])
        files += [
            BuiltFile(name, content, coding.group.section, coding.group.label)
            for coding, own in zip(batch, made, strict=True)
            for name, content in own.items()
        ]
        progress(_CHECKING + (1 - _CHECKING) * done / len(batches))
    return Build(findings, files)
