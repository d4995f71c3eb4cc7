"""The documents of a revision: title blocks with their signatures, and the lists of 14.3.7."""

import datetime
from collections.abc import Iterable, Iterator, Sequence

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import Role
from apps.review.models import Revision, RevisionFile, Signature
from telegrams.messages import Message, msg
from telegrams.printouts import document
from telegrams.printouts.document import Cell, Document, Heading, Paragraph, Table, Values, mono
from telegrams.release import notes
from telegrams.release.records import Withdrawal
from telegrams.reports.check_report import check_report


def language(revision: Revision) -> str:
    """Of the release's documents, whoever approved it."""
    return "sv" if revision.national_rules else "en"


def title_block(revision: Revision, status: str | None = None) -> document.TitleBlock:
    """`status` gives the note one document's letters. A returned revision shows as unsigned."""
    valid = revision.open or revision.state == Revision.State.APPROVED
    signed = {each.role: each for each in revision.signatures.all()} if valid else {}
    designed, reviewed, approved = (box.role for box in document.UNSIGNED)
    return document.TitleBlock(
        revision.name,
        revision.main_number,
        revision.note if status is None else revision.change_note.marked(status),
        national_rules=revision.national_rules,
        signatures=(
            document.Signature(
                designed, revision.person, _time(revision.submitted), revision.digest
            ),
            _box(reviewed, signed.get(Role.REVIEWER)),
            _box(approved, signed.get(Role.APPROVER)),
        ),
    )


def check_report_of(revision: Revision) -> Document:
    """Of the findings as they were frozen."""
    findings = [row.finding() for row in revision.findings.order_by("pk")]
    return check_report(findings, title_block(revision))


def change_list(revision: Revision) -> Document:
    """K161619, for this change and each approved before it (K161654), by day (K161598)."""
    blocks: list[document.Block] = [
        *revision.proof.blocks(),
        Values(
            (
                (msg("Facility"), revision.name),
                (msg("Construction document, signalling"), revision.change_note.marked("")),
                (msg("Date of printing"), timezone.localdate().isoformat()),
            )
        ),
    ]
    changes = _approved_up_to(revision).select_related("release").prefetch_related("signatures")
    for change in sorted(changes, key=lambda each: (each.change_note.begins, each.number)):
        signed = {each.role: each for each in change.signatures.all()}
        reviewer, since = signed[Role.REVIEWER], change.release.in_service_since
        day = timezone.localdate(since).isoformat() if since else change.planned
        blocks += [
            Heading(msg("{note}, revision {number}", note=change.note, number=change.number)),
            Values(
                (
                    (msg("Change note"), change.note),
                    (msg("Description"), change.description),
                    (msg("Designed by"), f"{change.company}, {change.person}"),
                    (msg("Review led by"), f"{reviewer.company}, {reviewer.person}"),
                    (msg("Approved by"), signed[Role.APPROVER].person),
                    (msg("Put in service") if since else msg("Planned commissioning"), day),
                )
            ),
        ]
    return Document(msg("List of changes"), title_block(revision), tuple(blocks))


def file_list(revision: Revision, files: Sequence[RevisionFile]) -> Document:
    """K161622: every file with its description, latest note and status."""
    marks = {each.number: each.change_note.marked("") for each in _approved_up_to(revision)}
    changes = {each.name: each for each in revision.file_changes.order_by("pk")}
    note = revision.change_note
    rows: list[tuple[document.Value, ...]] = [
        (
            mono(file.name),
            file.group,
            Cell(note.marked(changes[file.name].status), change="added")
            if file.name in changes
            else marks[file.reviewed_in],
            mono(file.content_id),
        )
        for file in files
    ]
    rows += [
        (mono(each.name), each.group, Cell(note.marked(notes.WITHDRAWN), change="removed"), "")
        for each in changes.values()
        if each.after_id is None
    ]
    columns = (msg("File name"), msg("Balise group"), msg("Change note"), "SHA-256")
    table = Table(columns, tuple(rows))
    blocks = (*revision.proof.blocks(), table)
    return Document(msg("List of files"), title_block(revision), blocks, landscape=True)


def withdrawal_list(revision: Revision, withdrawals: Iterable[Withdrawal]) -> Document:
    """K161636."""
    blocks = [block for each in withdrawals for block in _withdrawal(each)]
    nothing = Paragraph(msg("No earlier release was in service, so no file is withdrawn."))
    title = msg("Files to withdraw")
    return Document(title, title_block(revision), tuple(blocks) or (nothing,), landscape=True)


def _withdrawal(each: Withdrawal) -> Iterator[document.Block]:
    values = {"note": each.note, "number": str(each.number)}
    yield Heading(
        msg("If {note} (revision {number}) is still in service", **values)
        if each.in_service
        else msg("If {note} (revision {number}) has been put in service first", **values)
    )
    replaced, gone = msg("Replaced by a new file of the same name"), msg("Not replaced")
    rows = tuple(
        (
            Cell(f.name, mono=True, change="removed"),
            replaced if f.replaced else gone,
            mono(f.sha256),
        )
        for f in each.files
    )
    columns = (msg("File name"), msg("Replacement"), "SHA-256")
    yield Table(columns, rows) if rows else Paragraph(msg("No file is withdrawn."))


def _approved_up_to(revision: Revision) -> QuerySet[Revision]:
    approved = revision.facility.revisions.filter(state=Revision.State.APPROVED)
    return approved.filter(number__lte=revision.number)


def _box(role: str | Message, row: Signature | None) -> document.Signature:
    if row is None:
        return document.Signature(role)
    return document.Signature(role, row.person, _time(row.time), row.digest)


def _time(time: datetime.datetime) -> str:
    return f"{timezone.localtime(time):%Y-%m-%d %H:%M:%S %Z}"
