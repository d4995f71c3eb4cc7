"""What the client reads in the server's answers. Other keys are passed over."""

from typing import Literal

from pydantic import Base64Bytes, BaseModel


class Release(BaseModel):
    number: int
    note: str
    state: str


class Facility(BaseModel):
    id: int
    name: str
    in_service: Release | None
    awaiting: list[Release]


class Device(BaseModel):
    name: str
    expires: str
    facilities: list[Facility]


class Proof(BaseModel):
    release: Release
    manifest: str
    signature: str
    revision: str


class Bundle(BaseModel):
    files: dict[str, Base64Bytes]


class Difference(BaseModel):
    state: str
    field: str
    expected: str
    found: str


class Outcome(BaseModel):
    outcome: Literal["right", "wrong", "refused"]
    repeated: bool = False
    release: Release | None = None
    differences: list[Difference] = []
    cause: str = ""


class Receipt(BaseModel):
    outcomes: list[Outcome]


def route(facility: int, awaiting: int | None, name: str) -> str:
    return f"facilities/{facility}/{name}/" + (f"?awaiting={awaiting}" if awaiting else "")
