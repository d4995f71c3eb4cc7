"""All but ticks and drawings are written once. Only a state moves on, and is audited."""

from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.models import Role
from apps.facilities.immutable import Immutable
from apps.facilities.models import Facility
from apps.facilities.seals import instant
from apps.jobs.models import Job
from telegrams.findings import Finding
from telegrams.hashing import hash_of, sha256
from telegrams.messages import Message, Refusal, msg
from telegrams.release import notes
from telegrams.release.records import SignatureRecord, Signed
from telegrams.reports.proof_summary import RULES, ProofSummary


def _once(name: str, *fields: str, **condition: Any) -> models.UniqueConstraint:
    return models.UniqueConstraint(
        fields=fields, name=name, condition=models.Q(**condition) if condition else None
    )


class Content(Immutable):
    """Bytes, stored once. A foreign key's `…_id` is their SHA-256."""

    digest = models.CharField(max_length=64, primary_key=True)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.digest

    def read(self) -> bytes:
        content = bytes(self.data)
        if sha256(content) != self.digest:
            raise Refusal(msg("The stored file {hash} has been altered.", hash=self.digest))
        return content


class Revision(Immutable):
    """A frozen draft. `base` is the revision that was the last approved one at the time."""

    class State(models.TextChoices):
        SUBMITTED = "submitted", _("Awaits review")
        REVIEWED = "reviewed", _("Awaits approval")
        APPROVED = "approved", _("Approved")
        RETURNED = "returned", _("Returned")
        RECALLED = "recalled", _("Recalled")
        OUTDATED = "outdated", _("Outdated")

    OPEN = (State.SUBMITTED, State.REVIEWED)
    alterable = ("state",)

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    state = models.CharField(max_length=10, choices=State, default=State.SUBMITTED, db_index=True)
    digest = models.CharField(max_length=64)
    base = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, related_name="revision")
    draft_version = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    main_number = models.CharField(max_length=60, blank=True)
    national_rules = models.BooleanField()
    note = models.CharField(max_length=60)
    description = models.TextField()
    company = models.CharField(max_length=200)
    day = models.DateField(null=True, blank=True)
    submitter = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    person = models.TextField()
    submitted = models.DateTimeField(default=timezone.now)
    plan = models.ForeignKey(Content, models.PROTECT, related_name="+")
    questions = models.JSONField()
    agenda = models.JSONField(null=True, blank=True)
    """The `drawings`, the `untouched` questions and the `readings` of enclosures. None in a
    revision from when every point was asked of every change."""

    class Meta(Immutable.Meta):
        constraints = [
            _once("revision_once", "facility", "number"),
            _once("open_once", "facility", "draft_version", state__in=["submitted", "reviewed"]),
            _once("one_successor", "base", state="approved"),
            _once("one_first", "facility", state="approved", base=None),
        ]

    def __str__(self) -> str:
        return f"{self.number}: {self.note}"

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.facility_id, self.number])

    @property
    def stale(self) -> bool:
        """The draft has changed since it was frozen."""
        return self.draft_version != self.facility.version

    @cached_property
    def proof(self) -> ProofSummary:
        rows = self.findings.filter(rule__in=RULES).order_by("pk")
        return ProofSummary.of(row.finding() for row in rows)

    @property
    def drawings(self) -> list[dict[str, Any]]:
        return list((self.agenda or {}).get("drawings", ()))

    @property
    def open(self) -> bool:
        return self.state in self.OPEN

    @property
    def change_note(self) -> notes.Note:
        return notes.parse_note(self.note)

    @property
    def planned(self) -> str:
        """The day of commissioning, or else the week."""
        return self.day.isoformat() if self.day else self.change_note.planned


class Editor(Immutable):
    """Someone whose edits the revision holds, or who submitted it."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="editors")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta(Immutable.Meta):
        constraints = [_once("editor_once", "revision", "user")]


class RevisionFile(Immutable):
    """A code file. `reviewed_in` is the number of the revision that brought these bytes."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="files")
    name = models.CharField(max_length=255)
    content = models.ForeignKey(Content, models.PROTECT, related_name="+")
    section = models.CharField(max_length=40)
    group = models.CharField(max_length=200)
    place = models.CharField(max_length=20, blank=True)
    coder = models.CharField(max_length=200, blank=True)
    reviewed_in = models.PositiveIntegerField()

    class Meta(Immutable.Meta):
        constraints = [_once("revision_file_once", "revision", "name")]

    def __str__(self) -> str:
        return self.name


class FileChange(Immutable):
    """A file that differs from the base. `consequence`: nobody edited its group."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="file_changes")
    name = models.CharField(max_length=255)
    section = models.CharField(max_length=40)
    group = models.CharField(max_length=200)
    before = models.ForeignKey(Content, models.PROTECT, null=True, blank=True, related_name="+")
    after = models.ForeignKey(Content, models.PROTECT, null=True, blank=True, related_name="+")
    consequence = models.BooleanField()

    class Meta(Immutable.Meta):
        constraints = [_once("file_change_once", "revision", "name")]

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> str:
        """The status letters of 14.3.5.1."""
        if self.after_id is None:
            return notes.WITHDRAWN
        return notes.CHANGED if self.before_id else notes.NEW


class FileChecklist(Immutable):
    """The keys of a file's items that are `asked`, and of those `compared` with the regulation.

    `causes` names the changed objects that touch the file, which may itself be unchanged.
    """

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="checklists")
    name = models.CharField(max_length=255)
    section = models.CharField(max_length=40)
    group = models.CharField(max_length=200)
    asked = models.JSONField()
    compared = models.JSONField()
    causes = models.JSONField()

    class Meta(Immutable.Meta):
        constraints = [_once("file_checklist_once", "revision", "name")]


class PlanChange(Immutable):
    """An object that differs from the base, as the plan file has it."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="plan_changes")
    section = models.CharField(max_length=40)
    label = models.CharField(max_length=200)
    before = models.JSONField(null=True, blank=True)
    after = models.JSONField(null=True, blank=True)


class RevisionFinding(Immutable):
    """`to_accept`: a warning that the base did not have, or one that the change touches."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="findings")
    key = models.CharField(max_length=64)
    rule = models.CharField(max_length=60)
    severity = models.CharField(max_length=10)
    section = models.CharField(max_length=40)
    object = models.CharField(max_length=200)
    field = models.TextField(blank=True)
    message = models.JSONField()
    to_accept = models.BooleanField()

    @classmethod
    def of(cls, revision: Revision, finding: Finding) -> "RevisionFinding":
        values = finding.to_json()
        del values["fingerprint"]
        return cls(revision=revision, key=hash_of(values), to_accept=False, **values)

    @property
    def text(self) -> Message:
        return Message.from_json(self.message)

    def finding(self) -> Finding:
        return Finding.from_json(vars(self))


class Enclosure(Immutable):
    """A document that the signatures bind and the release holds. Its author may not review."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="enclosures")
    name = models.CharField(max_length=120)
    content = models.ForeignKey(Content, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta(Immutable.Meta):
        constraints = [_once("enclosure_once", "revision", "name")]


class Drawing(models.Model):
    """A drawing for the facility's next revision. One that is only cited has no file."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="drawings")
    reference = models.CharField(max_length=200)
    name = models.CharField(max_length=100, blank=True)
    content = models.ForeignKey(Content, models.PROTECT, null=True, blank=True, related_name="+")
    size = models.PositiveIntegerField(default=0)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    person = models.TextField()


class Tick(models.Model):
    """A point that a reviewer has checked. The signature binds the ticks as they then stand.

    `seen` is the id of the latest remark that it settles. `given_in` is the number of the earlier
    revision that it was carried over from.
    """

    class Answer(models.TextChoices):
        RIGHT = "right", pgettext_lazy("answer", "Right")
        NOT_APPLICABLE = "not_applicable", _("Not applicable")

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="ticks")
    subject = models.CharField(max_length=300)
    point = models.CharField(max_length=64)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    answer = models.CharField(max_length=14, choices=Answer, db_default="right", default="right")
    seen = models.PositiveBigIntegerField(null=True, blank=True)
    given_in = models.PositiveIntegerField(null=True, blank=True)

    class Meta:
        constraints = [_once("tick_once", "revision", "subject", "point")]

    @classmethod
    def hash_of(cls, revision: Revision) -> str:
        """A plain tick is spelled as it was before there were answers, so old signatures hold."""
        rows = revision.ticks.values_list("subject", "point", "user", "answer", "seen", "given_in")
        return hash_of(
            sorted(r[:3] if r[3:] == (cls.Answer.RIGHT, None, None) else r for r in rows)
        )


class Comment(Immutable):
    """On one file, or on the whole if `file` is empty. `returns`: the remarks of a return.

    With a `subject` and a `point` it is a remark on that point.
    """

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="comments")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    person = models.TextField()
    time = models.DateTimeField(default=timezone.now)
    file = models.CharField(max_length=255, blank=True)
    text = models.TextField()
    returns = models.BooleanField(default=False)
    subject = models.CharField(max_length=300, blank=True, db_default="", default="")
    point = models.CharField(max_length=64, blank=True, db_default="", default="")


class Signature(Immutable):
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="signatures")
    role = models.CharField(max_length=20, choices=Role)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    person = models.TextField()
    company = models.CharField(max_length=200, blank=True)
    time = models.DateTimeField(default=timezone.now)
    digest = models.CharField(max_length=64)
    ticks = models.CharField(max_length=64)
    proof = models.CharField(max_length=128)

    class Meta(Immutable.Meta):
        constraints = [
            _once("signed_once", "revision", "role"),
            _once("one_role_each", "revision", "user"),
        ]

    def signed(self) -> Signed:
        record = SignatureRecord(
            user=self.user_id,
            person=self.person,
            company=self.company,
            role=self.role,
            time=instant(self.time),
            digest=self.digest,
            ticks=self.ticks,
        )
        return Signed(signature=record, proof=self.proof)


class Release(Immutable):
    """An approved revision. `replaced` was in service until this one was put in service."""

    class State(models.TextChoices):
        APPROVED = "approved", _("Approved, not in service")
        IN_SERVICE = "in_service", _("In service")
        SUPERSEDED = "superseded", _("Superseded")

    alterable = ("state", "in_service_since", "replaced")

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="releases")
    revision = models.OneToOneField(Revision, models.PROTECT, related_name="release")
    state = models.CharField(max_length=10, choices=State, default=State.APPROVED)
    in_service_since = models.DateTimeField(null=True, blank=True)
    replaced = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")

    class Meta(Immutable.Meta):
        constraints = [_once("one_in_service", "facility", state="in_service")]

    def __str__(self) -> str:
        return str(self.revision)

    def get_absolute_url(self) -> str:
        return reverse("release", args=[self.facility_id, self.revision.number])


class Package(Immutable):
    """The signed manifest of a release. Each member of its zip is a `Content`."""

    release = models.OneToOneField(Release, models.PROTECT, related_name="package")
    manifest = models.ForeignKey(Content, models.PROTECT, related_name="+")
    signature = models.CharField(max_length=128)
