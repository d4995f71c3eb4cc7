"""Which printouts the groups of a draft get."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from telegrams.codefiles.content import files_of
from telegrams.codefiles.verify import verify
from telegrams.codefiles.writer import write_files
from telegrams.derive.coding import AnyCoding
from telegrams.findings import Finding, Severity
from telegrams.messages import Message, msg
from telegrams.plan.atc import Coder
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.model import Settings
from telegrams.printouts.code_file import code_file_printouts
from telegrams.printouts.code_table import code_table
from telegrams.printouts.commissioning import commissioning_sheet
from telegrams.printouts.document import Document, TitleBlock


class PrintoutKind(StrEnum):
    CODE_TABLE = "code-table"
    CODE_FILE = "code-file"
    COMMISSIONING = "commissioning"

    @property
    def label(self) -> Message:
        return {
            PrintoutKind.CODE_TABLE: msg("Code table"),
            PrintoutKind.CODE_FILE: msg("Code file printout"),
            PrintoutKind.COMMISSIONING: msg("Commissioning sheet"),
        }[self]


@dataclass(frozen=True)
class Printouts:
    documents: list[Document]
    withheld: list[Finding]
    """The errors for which a printout that was asked for is missing."""


def draft_printouts(
    kinds: Sequence[PrintoutKind],
    codings: Sequence[AnyCoding],
    findings: Iterable[Finding],
    etcs: Etcs | None,
    title_block: TitleBlock,
) -> Printouts:
    """Group by group. One with an error gets only its code table.

    Refuses if a file does not read back as the plan.
    """
    errors = _errors(codings, findings)
    sound = [coding for coding, own in zip(codings, errors, strict=True) if not own]
    printed: dict[str, Document] = {}
    if PrintoutKind.CODE_FILE in kinds:
        files = write_files([file for coding in sound for file in files_of(coding)])
        verify(sound, etcs, files)
        printed = dict(
            zip(files, code_file_printouts(list(files.items()), title_block), strict=True)
        )
    documents = []
    for coding, own in zip(codings, errors, strict=True):
        if PrintoutKind.CODE_TABLE in kinds:
            documents.append(code_table(coding, title_block, own))
        if PrintoutKind.CODE_FILE in kinds and not own:
            documents += [printed[file.name] for file in files_of(coding)]
        if PrintoutKind.COMMISSIONING in kinds and not own:
            documents.append(commissioning_sheet(coding, title_block))
    withheld = dict.fromkeys(finding for own in errors for finding in own)
    return Printouts(documents, list(withheld) if set(kinds) - {PrintoutKind.CODE_TABLE} else [])


def _errors(codings: Sequence[AnyCoding], findings: Iterable[Finding]) -> list[list[Finding]]:
    """For each group: its own, its coder's, and for a Eurobalise group the ETCS settings'."""
    by_object = defaultdict(list)
    for finding in findings:
        if finding.severity is Severity.ERROR:
            of_etcs = finding.section == Settings.section and finding.field.startswith("etcs")
            by_object[None if of_etcs else (finding.section, finding.object)].append(finding)
    return [
        by_object[group.section, group.label]
        + by_object[Coder.section, group.coder or ""]
        + (by_object[None] if isinstance(group, EtcsGroup) else [])
        for group in (coding.group for coding in codings)
    ]
