"""The release as a zip: writing it, and verifying it with nothing but a public key."""

import hashlib
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from pydantic import ValidationError

from telegrams.messages import Message, Refusal, msg
from telegrams.release.key_history import KeyHistory
from telegrams.release.keys import PublicKey
from telegrams.release.records import Manifest, Member, RevisionRecord, hash_to_sign

MANIFEST, SIGNATURE = "manifest.json", "manifest.sig"
REVISION, PLAN = "revision.json", "plan.json"
FINDINGS, CHANGES = "findings.json", "changes.json"
FILES, PRINTOUTS, ENCLOSURES = "files/", "printouts/", "enclosures/"

LARGEST_MANIFEST = 64 * 2**20

DAMAGED_ZIP: tuple[type[Exception], ...]
DAMAGED_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
with suppress(ImportError):  # Python can be built without it.
    from lzma import LZMAError

    DAMAGED_ZIP += (LZMAError,)


@dataclass(frozen=True)
class Verification:
    manifest: Manifest | None
    """None if its signature does not hold."""
    faults: list[Message]


def manifest_bytes(manifest: Manifest) -> bytes:
    return manifest.model_dump_json(indent=1).encode() + b"\n"


def read_manifest(
    content: bytes, signature: bytes, trusted: PublicKey | None, history: KeyHistory | None = None
) -> Manifest:
    """Without a trusted key it is checked against its own, which shows damage but not forgery."""
    try:
        manifest = Manifest.model_validate_json(content)
    except ValidationError:
        raise Refusal(msg("The manifest is damaged, or of an unknown format.")) from None
    if trusted and history:
        trusted = history.signer_of(content, trusted)
    if trusted and manifest.key != str(trusted):
        raise Refusal(
            msg("The manifest names another key than the trusted one: {key}.", key=manifest.key)
        )
    if not (trusted or PublicKey.parse(manifest.key)).signed(content, signature):
        raise Refusal(msg("The manifest does not fit its signature."))
    return manifest


def write_archive(
    target: IO[bytes], manifest: bytes, signature: bytes, members: Iterable[tuple[str, bytes]]
) -> None:
    """The same members give the same zip."""
    with zipfile.ZipFile(target, "w") as archive:
        for part in ([(MANIFEST, manifest), (SIGNATURE, signature)], members):
            for path, content in part:
                entry = zipfile.ZipInfo(path)
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def verify_archive(
    source: IO[bytes], trusted: PublicKey | None = None, history: KeyHistory | None = None
) -> Verification:
    try:
        archive = zipfile.ZipFile(source)
    except DAMAGED_ZIP:
        raise Refusal(msg("This is not a zip file, or it has been cut short.")) from None
    with archive:
        try:
            signed = _read(archive, MANIFEST), _read(archive, SIGNATURE)
            manifest = read_manifest(*signed, trusted, history)
        except Refusal as refusal:
            return Verification(None, [refusal.message])
        faults = list(_member_faults(archive, manifest))
        if not faults:
            try:
                faults = list(binding_faults(manifest, _read(archive, REVISION)))
            except Refusal as refusal:
                faults = [refusal.message]
        return Verification(manifest, faults)


def binding_faults(manifest: Manifest, revision_json: bytes) -> Iterator[Message]:
    """Whether the members are the very ones that the reviewer and the approver signed."""
    try:
        revision = RevisionRecord.model_validate_json(revision_json)
    except ValidationError:
        yield msg("{name} cannot be read.", name=REVISION)
        return
    hashes = manifest.folder("")
    if (
        revision.digest != manifest.revision
        or manifest.folder(FILES) != {file.name: file.sha256 for file in revision.files}
        or [hashes.get(path) for path in (PLAN, FINDINGS, CHANGES)]
        != [revision.plan, revision.findings, revision.changes]
    ):
        yield msg("The release does not hold the files of the revision that was signed.")
    key = PublicKey.parse(manifest.key)
    digest = hash_to_sign(manifest.revision, manifest.folder(ENCLOSURES))
    for each in manifest.signatures:
        if each.signature.digest != digest or not key.signed(each.signature.spelled(), each.proof):
            yield msg("The signature of {person} does not hold.", person=each.signature.person)
    signers = {each.signature.role: each.signature.user for each in manifest.signatures}
    if signers.keys() != {"reviewer", "approver"} or (
        len(set(signers.values()) - set(revision.editors)) != 2
    ):
        yield msg("A release is signed by a reviewer and an approver who made none of its edits.")


def _member_faults(archive: zipfile.ZipFile, manifest: Manifest) -> Iterator[Message]:
    folders = {FILES, PRINTOUTS, ENCLOSURES}
    found = Counter(name for name in archive.namelist() if name not in folders)
    for path, count in found.items():
        if count > 1:
            yield msg("{name} stands twice in the zip.", name=path)
        if path not in manifest.members and path not in (MANIFEST, SIGNATURE):
            yield msg("{name} is not in the manifest.", name=path)
    for path, member in manifest.members.items():
        if path not in found:
            yield msg("{name} is missing.", name=path)
        elif not _fits(archive, path, member):
            yield msg("{name} has been altered.", name=path)


def _fits(archive: zipfile.ZipFile, path: str, member: Member) -> bool:
    if archive.getinfo(path).file_size != member.size:
        return False
    digest = hashlib.sha256()
    try:
        with archive.open(path) as file:
            while chunk := file.read(2**20):
                digest.update(chunk)
    except DAMAGED_ZIP:
        return False
    return digest.hexdigest() == member.sha256


def _read(archive: zipfile.ZipFile, path: str) -> bytes:
    try:
        with archive.open(path) as file:
            return file.read(LARGEST_MANIFEST)
    except KeyError:
        raise Refusal(msg("{name} is missing.", name=path)) from None
    except DAMAGED_ZIP:
        raise Refusal(msg("{name} cannot be read.", name=path)) from None
