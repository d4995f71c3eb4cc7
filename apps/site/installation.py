"""Where this installation keeps its data."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs

from apps.environment import variable

UNFINISHED_RESTORE = "restore-unfinished"
"""Is in the data folder while its files and the database may be from different installations."""


def data_folder() -> Path:
    meaning = (
        "The data folder, with the generated keys, which workers need too; without it, the user's"
        " data directory, or `data/` under `scripts/run`."
    )
    given = variable("BALISVERK_DATA", _usable_folder, None, meaning)
    return given or _made_folder(platformdirs.user_data_path("balisverk"))


def _usable_folder(given: str) -> Path:
    try:
        return _made_folder(Path(given).expanduser())
    except (OSError, RuntimeError) as error:
        raise ValueError(f"must name a folder that can be used ({error})") from None


def _made_folder(folder: Path) -> Path:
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
        sync_folder(path.parent)
    return path.read_text("utf-8")


def sync_folder(folder: Path) -> None:
    """Make its new names outlive a power cut. Windows has no such call."""
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
