"""Encrypts a backup as it is written, in the age format (age-encryption.org/v1).

The server needs only public keys for that, so it cannot read its own backups.
"""

import os
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import pyrage
from pyrage.x25519 import Identity, Recipient

from telegrams.messages import Refusal, msg
from telegrams.textfile import decode_text

MAGIC = b"age-encryption.org/"
LARGEST_KEY_FILE = 2**16


def new_identity(path: Path) -> str:
    """Write a private key as `age-keygen` does, and return its public key."""
    identity = Identity.generate()
    with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(f"# public key: {identity.to_public()}\n{identity}\n")
        file.flush()
        os.fsync(file.fileno())
    return str(identity.to_public())


def recipient(text: str) -> Recipient:
    try:
        return Recipient.from_str(text.strip())
    except (pyrage.RecipientError, UnicodeError):
        raise Refusal(msg("--encrypt-to takes a public age key, which begins with age1.")) from None


def identities_in(path: Path) -> list[Identity]:
    with path.open("rb") as file:
        lines = map(str.strip, decode_text(file.read(LARGEST_KEY_FILE)).splitlines())
    try:
        found = [Identity.from_str(line) for line in lines if line and not line.startswith("#")]
    except pyrage.IdentityError:
        found = []
    if not found:
        raise Refusal(msg("This is not a private age key, which begins with AGE-SECRET-KEY-1."))
    return found


@contextmanager
def encrypting(target: IO[bytes], recipients: Sequence[Recipient]) -> Iterator[IO[bytes]]:
    """Give a stream whose bytes reach `target` encrypted, or as they are without recipients."""
    if not recipients:
        yield target
        return
    reading, writing = os.pipe()

    def encrypt() -> None:
        with os.fdopen(reading, "rb") as source, _Watched(target) as watched:
            pyrage.encrypt_io(source, watched, list(recipients))

    with ThreadPoolExecutor(1) as pool:
        encrypted = pool.submit(encrypt)
        try:
            with os.fdopen(writing, "wb") as plain:
                yield plain
        finally:
            # Its failure is the cause of a broken pipe.
            encrypted.result()


@contextmanager
def decrypted(source: IO[bytes], identities: list[Identity], folder: Path) -> Iterator[IO[bytes]]:
    """Give the zip. That of an encrypted backup lies meanwhile in a nameless file in `folder`."""
    encrypted = source.read(len(MAGIC)) == MAGIC
    source.seek(0)
    if not encrypted:
        if identities:
            raise Refusal(msg("The file is not encrypted, so leave out --identity."))
        yield source
        return
    if not identities:
        raise Refusal(msg("The backup is encrypted. Give its private key with --identity."))
    with tempfile.TemporaryFile(dir=folder) as plain:
        with _Watched(plain) as watched:
            try:
                pyrage.decrypt_io(source, watched, list(identities))
            except (pyrage.DecryptError, OSError):
                raise Refusal(
                    msg("The backup is encrypted to another key, or it is damaged or cut short.")
                ) from None
        plain.seek(0)
        yield plain


class _Watched:
    """A file whose first failure is raised in the end, since the library rewords or drops it."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.failure: OSError | None = None

    def write(self, content: bytes) -> int:
        try:
            return self.file.write(content)
        except OSError as error:
            self.failure = self.failure or error
            raise

    def flush(self) -> None:
        """The file's owner flushes it."""

    def __enter__(self) -> "_Watched":
        return self

    def __exit__(self, *_: object) -> None:
        if self.failure:
            raise self.failure
