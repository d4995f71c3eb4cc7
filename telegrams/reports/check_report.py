"""The printed report of a check: how much was proven, and then every finding."""

from collections.abc import Sequence

from telegrams.findings import Finding, Severity
from telegrams.messages import Message, msg
from telegrams.printouts.document import (
    Block,
    Document,
    Heading,
    Paragraph,
    Table,
    TitleBlock,
    Value,
    mono,
)
from telegrams.reports.proof_summary import ProofSummary
from telegrams.reports.repeats import GatheredFinding, gathered
from telegrams.rules.proofs import TALLY

CHECK_REPORT = "check-report.pdf"

SEVERITIES = {
    Severity.ERROR: msg("Error"),
    Severity.WARNING: msg("Warning"),
    Severity.INFO: msg("Information"),
}
COLUMNS = (msg("Severity"), msg("Rule"), msg("Object"), msg("Finding"))


def check_report(findings: Sequence[Finding], title_block: TitleBlock) -> Document:
    rows = tuple(map(row_of, gathered(each for each in findings if each.rule != TALLY)))
    blocks: list[Block] = [
        *ProofSummary.of(findings).blocks(),
        Heading(msg("Findings")),
        Paragraph(counts_of(findings)),
        *([Table(COLUMNS, rows)] if rows else []),
    ]
    return Document(msg("Check report"), title_block, tuple(blocks))


def row_of(entry: GatheredFinding) -> tuple[Value, ...]:
    return SEVERITIES[entry.first.severity], mono(entry.first.rule), entry.heading, entry.in_full


def counts_of(findings: Sequence[Finding]) -> Message:
    return msg(
        "Errors: {errors}. Warnings: {warnings}.",
        errors=sum(each.severity is Severity.ERROR for each in findings),
        warnings=sum(each.severity is Severity.WARNING for each in findings),
    )
