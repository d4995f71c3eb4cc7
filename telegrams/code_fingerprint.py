"""Names the code that is running, so that nothing made by other code is taken for its work."""

import hashlib
import sys
from importlib.metadata import version
from pathlib import Path

_LIBRARIES = ("bitstring", "numpy", "pydantic", "reportlab")


def edition_of(folder: Path) -> str:
    """Changes with any file in the folder, and with Python and the libraries that shape output."""
    digest = hashlib.sha256(repr([sys.version, *map(version, _LIBRARIES)]).encode())
    for path in sorted(folder.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(f"{path.relative_to(folder).as_posix()}\0".encode())
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


EDITION = edition_of(Path(__file__).parent)
"""Read at import, since an upgrade may replace the files under a running process."""
