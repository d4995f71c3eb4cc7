"""The page of the environment variables that the loaded settings have declared."""

from collections.abc import Iterator

from apps.environment import DECLARED
from scripts.reference.markdown import code, table


def blocks() -> Iterator[str]:
    yield "# Environment variables"
    yield (
        "The server, the workers and the administrative commands read these when they start. None "
        "is needed.\nAn empty value counts as absent, and a bad one stops the command with a line "
        "that names it."
    )
    rows = ((code(name), _worded(each.default), each.meaning) for name, each in DECLARED.items())
    yield table(("Variable", "Default", "Meaning"), sorted(rows))


def _worded(default: object) -> str:
    if isinstance(default, bool):
        return "`yes`" if default else "`no`"
    if isinstance(default, list | tuple):
        default = " ".join(map(str, default))
    return "" if default in (None, "") else code(default)
