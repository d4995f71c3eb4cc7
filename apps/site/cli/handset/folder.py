"""The folder that TED700 reads, and the ledger of what the client has placed in it.

A change is downloaded whole into a folder of its own, then written in the ledger, and only then
carried out, one rename for each file. So `finish` can complete it after a kill, with no network.
"""

import hashlib
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Literal

from filelock import FileLock, Timeout
from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError

from telegrams.codefiles.content import EXTENSIONS
from telegrams.hashing import sha256
from telegrams.messages import Refusal, msg

OWN = ".balisverk"
MARKER = "SYNC-UNFINISHED.txt"
"""Lies among the files for as long as they may be from two releases."""

# No separator, drive, stream or dot, and the number rules out Windows's device names.
NAME = re.compile(rf"[\w~-]{{1,200}}_[0-9]{{1,20}}\.(?:{'|'.join(EXTENSIONS)})")

_MARKER_TEXT = b"Do not use these files. Run balisverk handset sync again.\r\n"

Name = Annotated[str, StringConstraints(pattern=re.compile(rf"\A{NAME.pattern}\Z"))]


class Ledger(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    format: Literal["balisverk-handset/1"] = "balisverk-handset/1"
    server: str
    key: str
    facility: int
    awaiting: bool
    number: int
    """Of the release. It is 0 while only the key is pinned."""
    note: str
    revision: str
    files: dict[Name, str] = {}
    """The hash of each file of the release that the client has placed, or is about to."""
    leaving: dict[Name, list[str]] = {}
    """The hashes of what it placed earlier, for as long as that may still lie there."""
    unfinished: bool = False

    def placed(self) -> dict[str, list[str]]:
        placed = {name: list(digests) for name, digests in self.leaving.items()}
        for name, digest in self.files.items():
            placed.setdefault(name, []).append(digest)
        return placed


def digest_at(path: Path) -> str | None:
    """None if nothing lies there. A link or a folder gives "", which is no file's hash."""
    if path.is_symlink() or path.is_dir():
        return ""
    if not path.is_file():
        return "" if path.exists() else None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Folder:
    def __init__(self, path: Path) -> None:
        self.path, self._own = path, path / OWN
        self._incoming, self._ledger = self._own / "incoming", self._own / "ledger.json"

    @contextmanager
    def locked(self) -> Iterator[None]:
        self._incoming.mkdir(parents=True, exist_ok=True)
        try:
            held = FileLock(self._own / "lock").acquire(blocking=False)
        except Timeout:
            raise Refusal(msg("Another sync is running in this folder.")) from None
        with held:
            yield

    def ledger(self) -> Ledger | None:
        try:
            return Ledger.model_validate_json(self._ledger.read_bytes())
        except FileNotFoundError:
            return None
        except ValidationError:
            raise Refusal(
                msg("{name} is damaged. Sync into a new folder.", name=str(self._ledger))
            ) from None

    def note(self, ledger: Ledger) -> Ledger:
        partial = self._ledger.with_suffix(".part")
        _write(partial, ledger.model_dump_json(indent=1).encode())
        partial.replace(self._ledger)
        _flush(self._own)
        return ledger

    def code_files(self) -> list[str]:
        return sorted(p.name for p in self.path.iterdir() if p.suffix[1:].lower() in EXTENSIONS)

    def has_received(self, name: str, digest: str) -> bool:
        return digest_at(self._incoming / name) == digest

    def receive(self, name: str, content: bytes) -> None:
        _write(self._incoming / name, content)

    def change(self, ledger: Ledger) -> Ledger:
        """Every file of the ledger must have been received, or lie in its place already."""
        _flush(self._incoming)
        return self.finish(self.note(ledger.model_copy(update={"unfinished": True})))

    def finish(self, ledger: Ledger) -> Ledger:
        """The ledger stays unfinished if a file is lost, or something foreign is in its way."""
        marker = self.path / MARKER
        with suppress(FileExistsError), marker.open("xb") as file:
            file.write(_MARKER_TEXT)
        altered = self._withdraw(ledger)
        placed = [self._place(name, digest, ledger) for name, digest in ledger.files.items()]
        if not all(placed):
            return ledger
        _flush(self.path)
        for path in self._incoming.iterdir():
            path.unlink()
        if digest_at(marker) in (sha256(_MARKER_TEXT), sha256(b"")):
            marker.unlink()
        return self.note(ledger.model_copy(update={"leaving": altered, "unfinished": False}))

    def _withdraw(self, ledger: Ledger) -> Mapping[str, list[str]]:
        """Gives the withdrawn files that stay because someone has altered them."""
        altered, current = {}, set(ledger.files.values())
        for name, digests in ledger.leaving.items():
            if name not in ledger.files and (found := digest_at(self.path / name)) is not None:
                if found in digests:
                    (self.path / name).unlink()
                elif found not in current:
                    altered[name] = digests
        return altered

    def _place(self, name: str, digest: str, ledger: Ledger) -> bool:
        found = digest_at(self.path / name)
        if found == digest:
            return True
        free = found is None or found in ledger.leaving.get(name, ())
        if free and self.has_received(name, digest):
            (self._incoming / name).replace(self.path / name)
            return True
        return False


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _flush(folder: Path) -> None:
    """Makes renames outlast a power cut, where the system can."""
    if sys.platform != "win32":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):
                os.fsync(descriptor)
        finally:
            os.close(descriptor)
