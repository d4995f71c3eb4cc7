"""The backup file: a zip with a manifest that has the size and SHA-256 of every other member."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

from pydantic import BaseModel, ValidationError

from telegrams.hashing import sha256
from telegrams.messages import Refusal, msg
from telegrams.release.archive import DAMAGED_ZIP, LARGEST_MANIFEST
from telegrams.release.records import Member

FORMAT = "balisverk-backup/1"
MANIFEST = "backup.json"
TABLES, FILES = "tables/", "data/"

_DAMAGED: tuple[type[Exception], ...] = (*DAMAGED_ZIP, KeyError, ValidationError)


class Marked(BaseModel):
    format: str


class BackupManifest(Marked):
    """`migrations` are those that had been applied. `columns` are by the table's member."""

    version: str
    made: str
    migrations: list[tuple[str, str]]
    columns: dict[str, list[str]]
    members: dict[str, Member]


class Writer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.members: dict[str, Member] = {}

    def add(self, name: str, pieces: Iterable[bytes]) -> None:
        digest, size = hashlib.sha256(), 0
        with self.archive.open(name, "w", force_zip64=True) as member:
            for piece in pieces:
                digest.update(piece)
                size += member.write(piece)
        self.members[name] = Member(sha256=digest.hexdigest(), size=size)

    def finish(self, manifest: BackupManifest) -> None:
        """The manifest's own checksum is the zip's comment."""
        content = manifest.model_dump_json(indent=1).encode()
        self.archive.writestr(zipfile.ZipInfo(MANIFEST), content, zipfile.ZIP_DEFLATED)
        self.archive.comment = sha256(content).encode()


class Reader:
    """Refuses a file that is not whole, before anything is done with it."""

    def __init__(self, file: IO[bytes]) -> None:
        with _undamaged():
            self.archive = zipfile.ZipFile(file)
            self.manifest = _manifest(self.archive)
            for name, member in self.manifest.members.items():
                with self.open(name) as content:
                    digest = hashlib.file_digest(content, "sha256")  # type: ignore[arg-type]
                if digest.hexdigest() != member.sha256:
                    raise zipfile.BadZipFile

    def open(self, name: str) -> IO[bytes]:
        return self.archive.open(name)

    @property
    def files(self) -> dict[str, Member]:
        """Those of the data folder, by their path in it."""
        members = self.manifest.members.items()
        return {name.removeprefix(FILES): each for name, each in members if name.startswith(FILES)}


def _manifest(archive: zipfile.ZipFile) -> BackupManifest:
    with archive.open(MANIFEST) as file:
        content = file.read(LARGEST_MANIFEST)
    if (found := Marked.model_validate_json(content).format) != FORMAT:
        raise Refusal(
            msg(
                "The key “format” is {found}; this version of Balisverk reads {known}.",
                found=ascii(found)[:40],
                known=FORMAT,
            )
        )
    manifest = BackupManifest.model_validate_json(content)
    if archive.comment != sha256(content).encode() or manifest.columns.keys() - manifest.members:
        raise zipfile.BadZipFile
    return manifest


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except _DAMAGED:
        raise Refusal(
            msg("This is not a Balisverk backup, or it is damaged or cut short.")
        ) from None
