"""The answers under /api/v1/handset/, which the server writes and the client reads.

It imports no Django. The client passes over keys that it does not know, and a key that version 0.1
did not send has a default.
"""

import base64
from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer

from telegrams.release.key_history import KeyHistory


def _decoded(value: Any) -> Any:
    return base64.b64decode(value, validate=True) if isinstance(value, str) else value


InBase64 = Annotated[
    bytes,
    BeforeValidator(_decoded),
    PlainSerializer(lambda content: base64.b64encode(content).decode(), return_type=str),
]


class Payload(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)


class HandsetRelease(Payload):
    number: int
    """A restore from a backup can give the same number to another release."""
    hash: str = ""
    """The SHA-256 of its revision.json, which no other release has."""
    note: str
    state: Literal["approved", "in_service", "superseded"]


class HandsetFacility(Payload):
    id: int
    name: str
    in_service: HandsetRelease | None
    awaiting: list[HandsetRelease]


class HandsetDevice(Payload):
    name: str
    expires: datetime
    facilities: list[HandsetFacility]


class HandsetManifest(Payload):
    release: HandsetRelease
    manifest: str
    """The release's manifest.json. Its UTF-8 is what is signed."""
    signature: str
    """Ed25519, in hex."""
    revision: str
    """The release's revision.json, with places and coders."""
    keys: KeyHistory | None = None
    """The installation's present key, and the signed way to it from each earlier one."""
    earlier: list[str] | None = None
    """The hashes of the facility's releases before this one."""


class HandsetFile(Payload):
    name: str
    sha256: str
    size: int
    group: str
    place: str
    coder: str


class HandsetChange(Payload):
    change: Literal["added", "changed", "withdrawn"]
    file: HandsetFile
    """The old file if it is withdrawn, and else the new."""


class HandsetBundle(Payload):
    files: dict[str, InBase64]
    """Each file in base64, by its name."""


class HandsetDifference(Payload):
    state: Annotated[str, BeforeValidator(str)]
    field: Annotated[str, BeforeValidator(str)]
    expected: Annotated[str, BeforeValidator(str)]
    found: Annotated[str, BeforeValidator(str)]


class HandsetOutcome(Payload):
    outcome: Literal["right", "wrong", "refused"]
    repeated: bool = False
    release: HandsetRelease | None = None
    """What it was first compared with."""
    differences: list[HandsetDifference] = []
    notes: list[str] = []
    """How a telegram was read that was not one plain value."""
    cause: str | None = None
    """Why it was refused."""


class HandsetReceipt(Payload):
    outcomes: list[HandsetOutcome]
    """One for each read-back, in order."""


class HandsetPart(Payload):
    file: str
    position: str
    """The balise, or the channel."""
    serial: str
    right: int
    """How many of its telegrams have been read back right."""
    total: int
    differences: list[HandsetDifference]


class HandsetEntry(Payload):
    kind: Literal["balise", "coder"]
    name: str
    """A balise's group, or the coder."""
    status: Literal["waiting", "verified", "wrong"]
    parts: list[HandsetPart]
