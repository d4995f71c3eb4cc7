"""One spelling for any JSON data, so that it hashes alike wherever it has been stored."""

import hashlib
import json
from typing import Any


def canonical(data: Any) -> bytes:
    """PostgreSQL reorders keys and respells numbers; neither shows here."""
    plain = json.loads(json.dumps(data, allow_nan=False), parse_float=_number)
    return json.dumps(plain, sort_keys=True, separators=(",", ":")).encode()


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def hash_of(data: Any) -> str:
    return sha256(canonical(data))


def _number(text: str) -> int | float:
    number = float(text)
    return int(number) if number.is_integer() else number
