"""The rows that make up a revision, and the record whose hash is the revision's."""

from dataclasses import dataclass, field
from typing import Any

from django.db.models import Model

from apps.facilities.rows import BATCH
from apps.facilities.seals import instant
from apps.review.models import (
    Editor,
    FileChange,
    FileChecklist,
    PlanChange,
    Revision,
    RevisionFile,
    RevisionFinding,
)
from telegrams.hashing import canonical, sha256
from telegrams.plan.file import read_stored_plan
from telegrams.plan.model import Plan
from telegrams.release.records import FileRecord, RevisionRecord, hash_to_sign


@dataclass(frozen=True)
class Frozen:
    """It hashes the same before it is stored and after, so any change to a row shows."""

    revision: Revision
    editors: list[Editor]
    files: list[RevisionFile]
    file_changes: list[FileChange]
    plan_changes: list[PlanChange]
    findings: list[RevisionFinding]
    checklists: list[FileChecklist] = field(default_factory=list)

    @classmethod
    def load(cls, revision: Revision) -> "Frozen":
        return cls(
            revision,
            list(revision.editors.order_by("pk")),
            list(revision.files.order_by("pk")),
            list(revision.file_changes.order_by("pk")),
            list(revision.plan_changes.order_by("pk")),
            list(revision.findings.order_by("pk")),
            list(revision.checklists.order_by("pk")),
        )

    def store(self) -> None:
        self.revision.digest = self.record().digest
        self.revision.save()
        Editor.objects.bulk_create(self.editors, BATCH)
        RevisionFile.objects.bulk_create(self.files, BATCH)
        FileChange.objects.bulk_create(self.file_changes, BATCH)
        PlanChange.objects.bulk_create(self.plan_changes, BATCH)
        RevisionFinding.objects.bulk_create(self.findings, BATCH)
        FileChecklist.objects.bulk_create(self.checklists, BATCH)

    def findings_json(self) -> bytes:
        columns = "key rule severity section object field message to_accept"
        return canonical([_values(row, columns) for row in self.findings])

    def changes_json(self) -> bytes:
        """What the reviewer is shown and asked."""
        of_file = "name section group before_id after_id consequence"
        of_checklist = "name section group asked compared causes"
        added = {
            "agenda": self.revision.agenda,
            "checklists": [_values(row, of_checklist) for row in self.checklists],
        }
        # A revision without these was hashed before they existed.
        return canonical(
            (added if self.checklists or self.revision.agenda is not None else {})
            | {
                "files": [_values(row, of_file) for row in self.file_changes],
                "plan": [_values(row, "section label before after") for row in self.plan_changes],
                "questions": self.revision.questions,
                "national_rules": self.revision.national_rules,
            }
        )

    def record(self) -> RevisionRecord:
        revision = self.revision
        return RevisionRecord(
            **_values(revision, "name main_number number draft_version note description company"),
            facility=revision.facility_id,
            base=revision.base.digest if revision.base else None,
            day=revision.day.isoformat() if revision.day else None,
            submitter=revision.submitter_id,
            person=revision.person,
            submitted=instant(revision.submitted),
            editors=tuple(sorted(editor.user_id for editor in self.editors)),
            plan=revision.plan_id,
            findings=sha256(self.findings_json()),
            changes=sha256(self.changes_json()),
            files=tuple(
                FileRecord(
                    sha256=row.content_id,
                    **_values(row, "name section group place coder reviewed_in"),
                )
                for row in self.files
            ),
        )


def plan_of(revision: Revision) -> Plan:
    return read_stored_plan(revision.plan.read())


def file_hashes(revision: Revision) -> dict[str, str]:
    return dict(revision.files.values_list("name", "content"))


def signing_hash(revision: Revision) -> str:
    """What a signer is shown and signs: it covers the enclosures too."""
    return hash_to_sign(revision.digest, dict(revision.enclosures.values_list("name", "content")))


def _values(row: Model, columns: str) -> dict[str, Any]:
    return {name.removesuffix("_id"): getattr(row, name) for name in columns.split()}
