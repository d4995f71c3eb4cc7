"""The job that freezes a draft as a revision, and works out what the reviewer must look at."""

import datetime
from collections.abc import Iterator, Sequence

from apps.accounts.models import Role
from apps.facilities import audit
from apps.facilities.drafts import load_plan
from apps.jobs.generating import build_reusing, call_early
from apps.jobs.kinds import Store
from apps.jobs.models import Job
from apps.jobs.tasks import store_findings
from apps.review import agenda, contents, drawings, restores, trail
from apps.review.eligibility import last_approved
from apps.review.enclosures import Contribution, contributors, enclose
from apps.review.frozen import Frozen
from apps.review.integrity import require_intact, require_sealed
from apps.review.models import (
    Editor,
    FileChange,
    PlanChange,
    Revision,
    RevisionFile,
    RevisionFinding,
)
from apps.review.points import point_json
from apps.review.submitting import DRAFT_CHANGED, edits_since, require_submittable
from telegrams.build import Build, BuiltFile, Progress
from telegrams.findings import Finding, Severity
from telegrams.hashing import canonical, sha256
from telegrams.messages import Refusal, msg
from telegrams.plan.file import read_stored_plan, write_plan
from telegrams.plan.model import Plan
from telegrams.release.impact import Impact
from telegrams.rules.engine import has_errors

Object = tuple[str, str]
"""A section and a label."""


def freeze(job: Job, progress: Progress) -> Store:
    facility, version = job.facility, job.parameters["version"]
    call_early(job)
    draft = load_plan(facility)
    if facility.version != version:
        raise Refusal(DRAFT_CHANGED)
    # Through the canonical form, since the two databases order a mapping's keys differently.
    plan = read_stored_plan(canonical(draft.data()))
    result = build_reusing(job, plan, lambda share: progress(0.6 * share))
    if has_errors(result.findings):
        return lambda: store_findings(job, result.findings)
    require_sealed(facility)
    gone_back = restores.has_gone_back(facility.pk)
    if base := last_approved(facility):
        require_intact(base)
    [plan_hash, *_] = contents.keep([write_plan(plan), *(file.content for file in result.files)])
    frozen, impact = _frozen(_revision(job, plan, plan_hash, base), plan, result)
    files = {file.name: file.content for file in result.files}
    contributions = [
        each.contribute(frozen.revision, plan, files, lambda share: progress(0.6 + 0.4 * share))
        for each in contributors()
    ]
    if errors := [error for each in contributions for error in each.errors]:
        return lambda: store_findings(job, [*errors, *result.findings])
    _take_in(frozen, impact, contributions)
    carrying = agenda.Carrying.of(frozen, plan, impact)

    def store() -> None:
        store_findings(job, result.findings)
        with trail.acting(job.user, facility, Role.DESIGNER):
            revision = frozen.revision
            require_submittable(facility, version, revision.note)
            if last_approved(facility) != base or (base and base.draft_version > version):
                raise Refusal(msg("Another revision was approved meanwhile. Submit again."))
            revision.number = facility.revisions.count() + 1
            if gone_back:
                restores.note_going_back(facility.pk, revision.number)
            for file in frozen.files:
                file.reviewed_in = file.reviewed_in or revision.number
            agenda.ask_about_remarks(frozen)
            frozen.store()
            trail.write(job.user, revision, trail.submitted(revision))
            for each in contributions:
                each.store()
                for name, content in each.documents.items():
                    enclose(job.user, revision, name, content)
            attached = [each for each in revision.drawings if each["enclosure"]]
            for drawing in attached:
                [content] = contents.fetch([drawing["sha256"]])
                enclose(job.user, revision, drawing["enclosure"], content)
            carrying.store(revision)

    return store


def _revision(job: Job, plan: Plan, plan_hash: str, base: Revision | None) -> Revision:
    given = job.parameters
    return Revision(
        facility=job.facility,
        base=base,
        job=job,
        draft_version=given["version"],
        name=plan.name,
        main_number=plan.main_number or "",
        national_rules=plan.national_rules,
        note=given["note"],
        description=given["description"],
        company=given["company"],
        day=given["day"] and datetime.date.fromisoformat(given["day"]),
        submitter=job.user,
        person=audit.person(job.user),
        plan_id=plan_hash,
    )


def _frozen(revision: Revision, plan: Plan, result: Build) -> tuple[Frozen, Impact]:
    base = revision.base
    old = {file.name: file for file in base.files.order_by("pk")} if base else {}
    files = list(_files(revision, plan, result.files, old))
    impact = agenda.impact_since(base, plan, files)
    plan_changes = [
        PlanChange(
            revision=revision,
            section=each.section,
            label=each.label,
            before=each.before and each.before.data(),
            after=each.after and each.after.data(),
        )
        for each in impact.changes
    ]
    edited = {(each.section, each.label) for each in plan_changes}
    file_changes = list(_file_changes(revision, old, files, edited))
    findings = list(_findings(revision, result.findings, impact))
    if base and not (edited or file_changes or any(each.to_accept for each in findings)):
        raise Refusal(msg("Nothing has changed since revision {number}.", number=base.number))
    frozen = Frozen(revision, [], files, file_changes, plan_changes, findings)
    agenda.draw_up(frozen, impact, revision.job.parameters.get("drawings", []))
    frozen.editors.extend(_editors(revision))
    return frozen, impact


def _take_in(frozen: Frozen, impact: Impact, contributions: Sequence[Contribution]) -> None:
    revision = frozen.revision
    assert revision.agenda is not None
    for each in contributions:
        revision.questions += map(point_json, each.questions)
        known = {row.key for row in frozen.findings}
        rows = _findings(revision, each.warnings, impact)
        frozen.findings.extend(row for row in rows if row.key not in known)
        if each.reading:
            revision.agenda["readings"].append(
                point_json(each.reading) | {"names": [*each.documents]}
            )


def _editors(revision: Revision) -> list[Editor]:
    """An edit that was later undone still counts, and so does bringing a new drawing."""
    edits = edits_since(revision.facility, revision.base, revision.draft_version)
    users = {revision.submitter_id, *edits.values_list("user", flat=True).distinct()}
    if revision.base is None:
        users |= audit.inherited_editors(revision.facility)
    approved = drawings.identities(revision.base.drawings if revision.base else [])
    users |= {d["user"] for d in revision.drawings if not drawings.identities([d]) <= approved}
    return [Editor(revision=revision, user_id=user) for user in sorted(users)]


def _files(
    revision: Revision, plan: Plan, built: Sequence[BuiltFile], old: dict[str, RevisionFile]
) -> Iterator[RevisionFile]:
    """`reviewed_in` is 0 where it is to be this revision's number."""
    places = {(group.section, group.label): group.place for group in plan.atc_groups}
    coders = {(group.section, group.label): group.coder for group in plan.atc_groups}
    coders |= {(group.section, group.label): group.coder for group in plan.etcs_groups}
    for file in built:
        digest, earlier = sha256(file.content), old.get(file.name)
        yield RevisionFile(
            revision=revision,
            name=file.name,
            content_id=digest,
            section=file.section,
            group=file.group,
            place=places.get((file.section, file.group), ""),
            coder=coders[file.section, file.group] or "",
            reviewed_in=earlier.reviewed_in if earlier and earlier.content_id == digest else 0,
        )


def _file_changes(
    revision: Revision, old: dict[str, RevisionFile], files: list[RevisionFile], edited: set[Object]
) -> Iterator[FileChange]:
    new = {file.name: file for file in files}
    for name, file in (old | new).items():
        before, after = (side[name].content_id if name in side else None for side in (old, new))
        if before != after:
            yield FileChange(
                revision=revision,
                name=name,
                section=file.section,
                group=file.group,
                before_id=before,
                after_id=after,
                consequence=(file.section, file.group) not in edited,
            )


def _findings(
    revision: Revision, findings: Sequence[Finding], impact: Impact
) -> Iterator[RevisionFinding]:
    base = revision.base
    accepted = set(base.findings.values_list("key", flat=True)) if base else set()
    seen = set()
    for each in findings:
        row = RevisionFinding.of(revision, each)
        if row.key not in seen:
            seen.add(row.key)
            row.to_accept = each.severity is Severity.WARNING and (
                row.key not in accepted or impact.touches_finding(each.section, each.object)
            )
            yield row
