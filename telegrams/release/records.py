"""The records that are hashed and signed. Their keys never change within a format."""

from collections.abc import Mapping
from typing import Final, Literal

from pydantic import BaseModel, ConfigDict

from telegrams.hashing import canonical, hash_of, sha256

REVISION_FORMAT: Final = "balisverk-revision/1"
SIGNATURE_FORMAT: Final = "balisverk-signature/1"
RELEASE_FORMAT: Final = "balisverk-release/1"


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def spelled(self) -> bytes:
        return canonical(self.model_dump(mode="json"))


class FileRecord(Record):
    name: str
    sha256: str
    section: str
    group: str
    place: str
    coder: str
    reviewed_in: int
    """The number of the revision that brought these bytes."""


class RevisionRecord(Record):
    """Everything that a revision is. `plan`, `findings`, `changes` and `base` are hashes."""

    format: Literal["balisverk-revision/1"] = REVISION_FORMAT
    facility: int
    name: str
    main_number: str
    number: int
    base: str | None
    draft_version: int
    note: str
    description: str
    company: str
    day: str | None
    submitter: int
    person: str
    submitted: str
    editors: tuple[int, ...]
    plan: str
    findings: str
    changes: str
    files: tuple[FileRecord, ...]

    @property
    def digest(self) -> str:
        return sha256(self.spelled())


def hash_to_sign(revision: str, enclosures: Mapping[str, str]) -> str:
    """The revision's own hash, or with enclosures (name to hash) one that covers them too."""
    return hash_of({"revision": revision, "enclosures": enclosures}) if enclosures else revision


class SignatureRecord(Record):
    """The installation attests that this person gave their password and signed this hash."""

    format: Literal["balisverk-signature/1"] = SIGNATURE_FORMAT
    user: int
    person: str
    company: str
    role: str
    time: str
    digest: str
    ticks: str
    """The hash of who ticked what."""


class Signed(Record):
    signature: SignatureRecord
    proof: str
    """Ed25519 over the spelled signature, in hex."""


class Member(Record):
    sha256: str
    size: int


class OldFile(Record):
    name: str
    sha256: str
    replaced: bool
    """Whether the release has another file of that name."""


class Withdrawal(Record):
    """What must go (K161636) if this earlier release is the one in service on the day."""

    number: int
    note: str
    in_service: bool
    """Whether it was in service when the list was made; else it awaited its day."""
    files: tuple[OldFile, ...]


class Manifest(Record):
    format: Literal["balisverk-release/1"] = RELEASE_FORMAT
    facility: int
    name: str
    number: int
    note: str
    revision: str
    """The hash of revision.json."""
    key: str
    signatures: tuple[Signed, ...]
    withdraw: tuple[Withdrawal, ...]
    members: dict[str, Member]
    """By path, all that the zip holds except the manifest and its signature."""

    def folder(self, prefix: str) -> dict[str, str]:
        """The hash of each member in a folder, by its name there."""
        return {
            path.removeprefix(prefix): member.sha256
            for path, member in self.members.items()
            if path.startswith(prefix)
        }


def old_files(before: Mapping[str, str], after: Mapping[str, str]) -> tuple[OldFile, ...]:
    """Both map file names to hashes."""
    return tuple(
        OldFile(name=name, sha256=digest, replaced=name in after)
        for name, digest in sorted(before.items())
        if after.get(name) != digest
    )
