"""Releases: made by an approval, put in service on the day, and superseded by the next."""

import tempfile
from collections.abc import Iterable
from typing import IO, Any

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import Role, User
from apps.facilities import keyring
from apps.facilities.access import require
from apps.facilities.models import Facility
from apps.jobs.models import Job
from apps.jobs.queue import start_job
from apps.review import contents, trail
from apps.review.frozen import file_hashes
from apps.review.integrity import own_manifest, refuse_faults, require_intact
from apps.review.keys import public_key, signing_key
from apps.review.models import Package, Release, Revision
from telegrams.messages import Refusal, msg
from telegrams.release.archive import binding_faults, manifest_bytes, write_archive
from telegrams.release.key_history import KeyHistory
from telegrams.release.keys import PublicKey
from telegrams.release.records import Manifest, OldFile, Signed, old_files

KIND = "release"

State = Release.State


def in_service(facility: Facility) -> Release | None:
    return facility.releases.select_related("revision").filter(state=State.IN_SERVICE).first()


def awaiting(facility: Facility) -> QuerySet[Release]:
    """Approved, and waiting for their day; the oldest first."""
    waiting = facility.releases.filter(state=State.APPROVED)
    return waiting.select_related("revision").order_by("revision__number")


def release(user: User, revision: Revision) -> None:
    """Part of the approval's transaction."""
    pack(user, Release.objects.create(facility=revision.facility, revision=revision))


def pack(user: User, release: Release) -> Job:
    """Starts the job that prints and signs the release, or starts it again after a failure."""
    return start_job(user, release.facility, KIND, release=release.pk)


def signed_package(release: Release, manifest: Manifest, revision_json: bytes) -> Package:
    """Sign and store a manifest under the present key. Call it inside a transaction.

    That key attests anew the signatures that a former one has, so one key verifies a whole release.
    """
    key, keys = signing_key(), keyring.own_keys()
    if not all(key.public.signed(s.signature.spelled(), s.proof) for s in manifest.signatures):
        # A retired key may have been stolen since, so its word alone is not enough.
        require_intact(release.revision)
        stored = tuple(row.signed() for row in release.revision.signatures.order_by("pk"))
        manifest = manifest.model_copy(update={"signatures": stored})
    attested = tuple(
        Signed(signature=each.signature, proof=key.sign(each.signature.spelled()).hex())
        for each in manifest.signatures
        if keys.signed(each.signature.spelled(), each.proof)
    )
    manifest = manifest.model_copy(update={"key": str(key.public), "signatures": attested})
    refuse_faults(binding_faults(manifest, revision_json))
    content = manifest_bytes(manifest)
    [digest] = contents.keep([content])
    return Package.objects.create(
        release=release, manifest_id=digest, signature=key.sign(content).hex()
    )


def signer_of(release: Release) -> PublicKey:
    """Return the key that has signed the release, or that would if it were packed now."""
    package = Package.objects.filter(release=release).first()
    return PublicKey.parse(own_manifest(package).key) if package else public_key()


def key_history(packages: Iterable[Package]) -> KeyHistory:
    """Return the signed way to the present key, which endorses those that it did not sign."""
    key, handovers = signing_key(), keyring.own_keys().handovers
    earlier = [each.manifest_id for each in packages if own_manifest(each).key != str(key.public)]
    return KeyHistory.signed(key, handovers, earlier)


def package_of(release: Release) -> Package:
    if package := Package.objects.filter(release=release).first():
        return package
    raise Refusal(msg("The release has not been packed yet."))


def put_in_service(user: User, release: Release) -> None:
    """Supersedes the release in service, and any older one that still awaits its day."""
    facility, revision = release.facility, release.revision
    with trail.acting(user, facility, Role.APPROVER):
        release.refresh_from_db(fields=Release.alterable)
        if release.state == State.IN_SERVICE:
            return
        if release.state == State.SUPERSEDED:
            raise Refusal(msg("A superseded release cannot be put in service."))
        require_intact(revision)
        package_of(release)
        current = in_service(facility)
        older = facility.releases.filter(revision__number__lt=revision.number)
        for each in older.exclude(state=State.SUPERSEDED).order_by("pk"):
            each.alter(state=State.SUPERSEDED)
            trail.write(user, each.revision, trail.superseded(each))
        release.alter(state=State.IN_SERVICE, in_service_since=timezone.now(), replaced=current)
        trail.write(user, revision, trail.put_in_service(release))


def predecessor(release: Release) -> Release | None:
    """What it replaced, or would replace today."""
    return in_service(release.facility) if release.state == State.APPROVED else release.replaced


def files_to_withdraw(release: Release) -> tuple[OldFile, ...]:
    """K161636: counted against what is or was in service, not against the last approval."""
    before = predecessor(release)
    return old_files(file_hashes(before.revision), file_hashes(release.revision)) if before else ()


def archive_of(user: User, release: Release) -> IO[bytes]:
    """The zip, the same bytes each time. The caller closes it."""
    require(user, release.facility)
    package = package_of(release)
    manifest = own_manifest(package)
    members = contents.fetch(member.sha256 for member in manifest.members.values())
    target = tempfile.SpooledTemporaryFile(16 * 2**20)  # noqa: SIM115
    write_archive(
        target,
        package.manifest.read(),
        bytes.fromhex(package.signature),
        zip(manifest.members, members, strict=True),
    )
    target.seek(0)
    return target


def refuse_removal(facility: Facility, **_: Any) -> None:
    if live := facility.releases.exclude(state=State.SUPERSEDED).order_by("pk").first():
        raise Refusal(
            msg(
                "The facility cannot be removed: its release {note} is in service or awaits "
                "its day.",
                note=live.revision.note,
            )
        )
