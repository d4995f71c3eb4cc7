"""Where this installation keeps its data, and where its bundled files lie."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs

_HERE = Path(__file__).resolve().parent

RESOURCES = _HERE / "bundled" if (_HERE / "bundled").is_dir() else _HERE.parent.parent
"""Holds templates/, static/ and fixtures/: inside the package in a wheel, else the checkout."""


def data_folder() -> Path:
    given = os.environ.get("BALISVERK_DATA")
    folder = Path(given).expanduser() if given else platformdirs.user_data_path("balisverk")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder.resolve()


def kept_secret(path: Path, make: Callable[[], str]) -> str:
    """Made once and readable by its owner alone. Processes that start together get the same."""
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as file:
            file.write(make())
            file.flush()
            os.fsync(file.fileno())
        try:
            os.link(file.name, path)
        except FileExistsError:
            pass
        finally:
            Path(file.name).unlink()
    return path.read_text("utf-8")
