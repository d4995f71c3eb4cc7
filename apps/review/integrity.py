"""Finds what has been altered in the database behind the application's back."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from django.db import transaction

from apps.accounts.models import Role
from apps.facilities import audit, keyring, seals, witness
from apps.facilities.models import AuditEntry, Facility
from apps.review import trail
from apps.review.enclosures import contributors
from apps.review.frozen import Frozen, signing_hash
from apps.review.models import Content, Package, Release, Revision, Tick
from telegrams.hashing import canonical
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.release.archive import read_manifest
from telegrams.release.keys import PublicKey
from telegrams.release.records import Manifest

_RELEASE_AFTER: dict[str, str] = {
    trail.Action.APPROVED: Release.State.APPROVED,
    trail.Action.IN_SERVICE: Release.State.IN_SERVICE,
    trail.Action.SUPERSEDED: Release.State.SUPERSEDED,
}


def database_faults() -> Iterator[Message]:
    """Of the installation and every facility, removed ones too. Safe to run while people work."""
    witnessed = witness.witnessed()
    own = witnessed.pop(witness.INSTALLATION, {})
    with transaction.atomic():
        key = keyring.folder_keys().seal
        faults = list(seals.trail_faults(audit.installation_trail(), key, own, may_be_empty=True))
    yield from (joined([msg("The installation"), fault], ": ") for fault in faults)
    for facility in Facility.objects.order_by("pk"):
        expected = witnessed.pop(facility.pk, {})
        if any(_facility_faults(facility, expected)):
            # A step taken during the reading looks like a fault, so read again under the lock.
            with transaction.atomic():
                facility.lock(refresh=False)
                faults = list(_facility_faults(facility, expected))
            yield from (joined([facility.name, fault], ": ") for fault in faults)
    for pk in witnessed:
        yield msg("The data folder has witnessed facility {id}, which the database lacks.", id=pk)
    for content in Content.objects.iterator(100):
        try:
            content.read()
        except Refusal as refusal:
            yield refusal.message


def require_intact(revision: Revision) -> None:
    """Nothing is signed, packed or built upon that does not agree with the sealed trail."""
    refuse_faults(revision_faults(Revision.objects.get(pk=revision.pk)))


def require_sealed(facility: Facility) -> None:
    """Refuses a facility whose audit trail has been altered."""
    refuse_faults(seals.trail_faults(facility.audit_trail, keyring.folder_keys().seal, {}))


def refuse_faults(faults: Iterable[Message]) -> None:
    for fault in faults:
        raise Refusal(msg("{fault} Ask an administrator to run “balisverk verify”.", fault=fault))


def manifest_of(package: Package) -> Manifest:
    """Return the manifest, if the present key or a former one has signed it."""
    try:
        signature = bytes.fromhex(package.signature)
    except ValueError:
        signature = b""
    keys, manifest = keyring.folder_keys(), read_manifest(package.manifest.read(), signature, None)
    if PublicKey.parse(manifest.key) not in (keys.signing.public, *keys.former):
        raise Refusal(msg("The manifest is signed with an unknown key: {key}.", key=manifest.key))
    return manifest


def own_manifest(package: Package) -> Manifest:
    """Refuses one that is well signed, but for another revision."""
    manifest = manifest_of(package)
    if manifest.revision != package.release.revision.digest:
        refuse_faults([msg("The manifest belongs to another release.")])
    if manifest.key != str(keyring.folder_keys().signing.public):
        # A retired key may have been stolen since.
        require_intact(package.release.revision)
    return manifest


def ticks_hash(revision: Revision) -> str:
    return Tick.hash_of(revision)


def revision_faults(revision: Revision) -> Iterator[Message]:
    if Frozen.load(revision).record().digest != revision.digest:
        yield msg("Revision {number} does not fit its hash.", number=revision.number)
    digest, ticks, keys = signing_hash(revision), ticks_hash(revision), keyring.folder_keys()
    for row in revision.signatures.all():
        if (row.digest, row.ticks) != (digest, ticks) or not keys.signed(
            row.signed().signature.spelled(), row.proof
        ):
            yield msg(
                "The signature of {person} on revision {number} does not hold.",
                person=row.person,
                number=revision.number,
            )
    entries = revision.facility.audit_trail.filter(section=trail.SECTION, label=str(revision))
    sealed = [each for each in entries.order_by("number") if seals.holds(each, keys.seal)]
    if not _agrees(revision, sealed):
        yield msg("Revision {number} does not agree with the audit trail.", number=revision.number)


def _agrees(revision: Revision, entries: list[AuditEntry]) -> bool:
    release = Release.objects.filter(revision=revision).first()
    states = [each.action for each in entries if each.action in Revision.State.values]
    released = [
        _RELEASE_AFTER[each] for each in (e.action for e in entries) if each in _RELEASE_AFTER
    ]
    return (
        Counter(canonical([each.action, each.after]) for each in entries)
        == Counter(canonical(step) for step in _steps(revision, release))
        and states[-1:] == [revision.state]
        and released[-1:] == ([release.state] if release else [])
        and (release is None or release.facility_id == revision.facility_id)
        and (Role.APPROVER in revision.signatures.values_list("role", flat=True)) == bool(release)
    )


def _steps(revision: Revision, release: Release | None) -> Iterator[trail.Step]:
    yield trail.submitted(revision)
    yield from map(trail.enclosed, revision.enclosures.all())
    yield from map(trail.commented, revision.comments.all())
    yield from map(trail.signed, revision.signatures.all())
    for each in contributors():
        yield from each.steps(revision)
    if revision.state in (Revision.State.RECALLED, Revision.State.OUTDATED):
        yield trail.closed(revision)
    if release:
        yield from map(trail.packed, Package.objects.filter(release=release))
        if release.in_service_since or release.replaced_id:
            yield trail.put_in_service(release)
        if release.state == Release.State.SUPERSEDED:
            yield trail.superseded(release)


def _facility_faults(facility: Facility, witnessed: Mapping[str, int]) -> Iterator[Message]:
    yield from seals.trail_faults(facility.audit_trail, keyring.folder_keys().seal, witnessed)
    told = facility.audit_trail.filter(section=trail.SECTION).values_list("label", flat=True)
    revisions = list(facility.revisions.order_by("number"))
    for label in sorted(set(told) - set(map(str, revisions))):
        yield msg("Revision {name} is in the audit trail, but is gone.", name=label)
    stored = set(Content.objects.values_list("pk", flat=True)) if revisions else set()
    for revision in revisions:
        yield from revision_faults(revision)
        try:
            if missing := _needed(revision) - stored:
                yield msg("The stored file {hash} is missing.", hash=min(missing))
        except Refusal as refusal:
            yield joined([str(revision), refusal.message], ": ")


def _needed(revision: Revision) -> set[str]:
    needed = {revision.plan_id}
    needed.update(revision.files.values_list("content", flat=True))
    needed.update(revision.enclosures.values_list("content", flat=True))
    for package in Package.objects.filter(release__revision=revision):
        if Content.objects.filter(pk=package.manifest_id).exists():
            needed.update(member.sha256 for member in manifest_of(package).members.values())
        needed.add(package.manifest_id)
    return needed
