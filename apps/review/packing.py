"""The job that prints an approved revision's documents and signs its manifest."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from django.db import transaction

from apps.jobs import artifact_cache
from apps.jobs.kinds import Store
from apps.jobs.models import Job
from apps.jobs.sharing import call_assistants
from apps.review import contents, papers, trail
from apps.review.field_papers import print_field_papers
from apps.review.frozen import Frozen, file_hashes, plan_of
from apps.review.integrity import manifest_of, require_intact
from apps.review.models import FileChange, Package, Release, Revision, RevisionFile
from apps.review.releasing import signed_package
from telegrams.build import Progress
from telegrams.messages import speaking
from telegrams.network.network import network_of
from telegrams.network.routes import gives_routes
from telegrams.plan.layout import Layout
from telegrams.printouts.code_file import code_file_printouts
from telegrams.printouts.document import TitleBlock
from telegrams.printouts.pdf import pdf
from telegrams.printouts.route_table import route_table
from telegrams.release import archive
from telegrams.release.records import Manifest, Member, Withdrawal, old_files
from telegrams.reports.check_report import CHECK_REPORT

BATCH = 100

Members = dict[str, Member]


def pack(job: Job, progress: Progress) -> Store:
    """Stores contents as it goes, which is harmless: nothing points at them until the end."""
    release = job.facility.releases.get(pk=job.parameters["release"])
    if Package.objects.filter(release=release).exists():
        return lambda: None
    revision = release.revision
    call_assistants(job, revision.file_changes.count() // BATCH)
    require_intact(revision)
    frozen = Frozen.load(revision)
    record, withdrawals = frozen.record(), _withdrawals(release)
    with speaking(papers.language(revision)):
        members = _kept(
            {
                "andringslista.pdf": pdf([papers.change_list(revision)]),
                CHECK_REPORT: pdf([papers.check_report_of(revision)]),
                "file-list.pdf": pdf([papers.file_list(revision, frozen.files)]),
                "withdraw.pdf": pdf([papers.withdrawal_list(revision, withdrawals)]),
                **_route_table(revision),
                archive.REVISION: record.spelled(),
                archive.FINDINGS: frozen.findings_json(),
                archive.CHANGES: frozen.changes_json(),
            }
        )
    for path, content in print_field_papers(revision):
        members |= _kept({path: content})
    members |= _stored(revision) | _printouts(job, revision, frozen.files, progress)
    manifest = Manifest(
        facility=revision.facility_id,
        name=revision.name,
        number=revision.number,
        note=revision.note,
        revision=revision.digest,
        key="",
        signatures=tuple(row.signed() for row in revision.signatures.order_by("pk")),
        withdraw=withdrawals,
        members=dict(sorted(members.items())),
    )

    @transaction.atomic
    def store() -> None:
        revision.facility.lock()
        if not Package.objects.filter(release=release).exists():
            package = signed_package(release, manifest, record.spelled())
            trail.write(job.user, revision, trail.packed(package))

    return store


def parts_of_packing(job: Job) -> list[Callable[[], Members]]:
    revision = job.facility.releases.get(pk=job.parameters["release"]).revision
    names = revision.files.filter(reviewed_in=revision.number).values_list("name", flat=True)
    return list(_parts(job, revision, set(names)))


def _route_table(revision: Revision) -> dict[str, bytes]:
    plan = plan_of(revision)
    if not gives_routes(plan):
        return {}
    table = route_table(network_of(Layout(plan)), papers.title_block(revision))
    return {"route-table.pdf": pdf([table])}


def _withdrawals(release: Release) -> tuple[Withdrawal, ...]:
    """Against the release in service, and against each that may be put in service first."""
    files = file_hashes(release.revision)
    live = release.facility.releases.exclude(state=Release.State.SUPERSEDED)
    earlier = list(live.filter(revision__number__lt=release.revision.number).order_by("pk"))
    for each in earlier:
        require_intact(each.revision)
    return tuple(
        Withdrawal(
            number=each.revision.number,
            note=each.revision.note,
            in_service=each.state == Release.State.IN_SERVICE,
            files=old_files(file_hashes(each.revision), files),
        )
        for each in earlier
    )


def _stored(revision: Revision) -> Members:
    paths = {archive.PLAN: revision.plan_id}
    paths |= {archive.FILES + name: digest for name, digest in file_hashes(revision).items()}
    paths |= {archive.ENCLOSURES + row.name: row.content_id for row in revision.enclosures.all()}
    return {
        path: Member(sha256=digest, size=len(content))
        for (path, digest), content in zip(
            paths.items(), contents.fetch(paths.values()), strict=True
        )
    }


def _printouts(
    job: Job, revision: Revision, files: Sequence[RevisionFile], progress: Progress
) -> Members:
    """An unchanged file keeps the printout it has, with the signatures that it got then."""
    kept: Members = {}
    if revision.base and (earlier := Package.objects.filter(release__revision=revision.base)):
        require_intact(revision.base)
        kept = manifest_of(earlier[0]).members
    members, wanted = {}, defaultdict(list)
    for file in files:
        path = _path(file.name)
        if file.reviewed_in != revision.number and path in kept:
            members[path] = kept[path]
        else:
            wanted[file.reviewed_in].append(file.name)
    for number, names in wanted.items():
        signed = revision.facility.revisions.get(number=number)
        require_intact(signed)
        for part in _parts(job, signed, set(names)):
            members |= part()
            progress(len(members) / len(files))
    return members


def _parts(job: Job, revision: Revision, names: set[str]) -> Iterator[Callable[[], Members]]:
    by_status: dict[str, list[FileChange]] = defaultdict(list)
    for change in revision.file_changes.order_by("pk"):
        if change.name in names:
            by_status[change.status].append(change)
    for status, changes in by_status.items():
        block = papers.title_block(revision, status)
        for start in range(0, len(changes), BATCH):
            batch = {each.name: each.after_id or "" for each in changes[start : start + BATCH]}
            yield partial(_printed, job, batch, block, papers.language(revision))


def _printed(job: Job, digests: dict[str, str], block: TitleBlock, language: str) -> Members:
    """`digests` has the hash of each code file, by its name."""
    names = {_path(name): name for name in digests}

    def make(paths: list[str]) -> list[bytes]:
        wanted = [names[path] for path in paths]
        files = list(zip(wanted, contents.fetch(map(digests.__getitem__, wanted)), strict=True))
        with speaking(language):
            sheets = [pdf([each]) for each in code_file_printouts(files, block)]
        members = _kept(dict(zip(paths, sheets, strict=True)))
        return [member.model_dump_json().encode() for member in members.values()]

    recipes = {path: repr((digests[name], block, language)) for path, name in names.items()}
    made = artifact_cache.obtain(job, recipes, make).contents
    return {path: Member.model_validate_json(content) for path, content in made.items()}


def _path(name: str) -> str:
    return f"{archive.PRINTOUTS}{name}.pdf"


def _kept(members: dict[str, bytes]) -> Members:
    digests = contents.keep(list(members.values()))
    return {
        path: Member(sha256=digest, size=len(content))
        for (path, content), digest in zip(members.items(), digests, strict=True)
    }
