"""What all code files share: blocks of labelled lines between a version and a checksum."""

import hashlib
import unicodedata
from typing import TypeAlias

from telegrams.messages import Refusal, msg

VERSION = 1
LARGEST_FILE = 16 * 2**20

Block: TypeAlias = list[tuple[str, str]]

_FIRST = b"Balisverk code file: "
_LAST = b"\nSHA-256: "


def seal(blocks: list[Block]) -> bytes:
    """A value runs to the end of its line. A plan's text holds no control characters."""
    text = "\n\n".join(["\n".join(map(": ".join, block)) for block in blocks])
    body = _FIRST + f"{VERSION}\n{text}\n".encode()
    return body + _LAST + _checksum(body)


def unseal(name: str, content: bytes) -> list[Block]:
    """The blocks of a file that is whole and has kept its name."""
    if not content.startswith(_FIRST) or len(content) > LARGEST_FILE:
        raise Refusal(msg("This is not a Balisverk code file, or its first line is damaged."))
    body, _, checksum = content.rpartition(_LAST)
    if checksum != _checksum(body):
        if b"\r\n" in content:
            raise Refusal(msg("The file is damaged: its line ends have been changed."))
        raise Refusal(msg("The file is damaged: its checksum does not fit its contents."))
    version, _, text = body.removeprefix(_FIRST).decode(errors="replace").partition("\n")
    if version != str(VERSION):
        raise Refusal(
            msg(
                "The file has layout version {found}; this version of Balisverk reads {known}.",
                found=ascii(version[:20]),
                known=VERSION,
            )
        )
    blocks = [
        [line.partition(": ")[::2] for line in part.split("\n")]
        for part in text.removesuffix("\n").split("\n\n")
    ]
    own_name = dict(blocks[0]).get("File Name", "")
    if own_name != unicodedata.normalize("NFC", name):
        raise Refusal(
            msg("The file has been renamed: its name is {name} (K161179).", name=own_name)
        )
    return blocks


def _checksum(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode() + b"\n"
