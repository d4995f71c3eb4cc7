"""Writes docs/reference/variables.md from the declarations of the server's environment variables.

python -m scripts.variables
"""

import importlib
import os
import tempfile
from pathlib import Path

from apps.environment import DECLARED

PAGE = Path(__file__).resolve().parent.parent / "docs/reference/variables.md"

_HEAD = """# Environment variables

The server, the workers and the administrative commands read these when they start. None is needed.
An empty value counts as absent, and a bad one stops the command with a line that names it.
`python -m scripts.variables` writes this page.

| Variable | Default | Meaning |
|---|---|---|
"""


def page() -> str:
    """Of the variables that the loaded settings have declared."""
    return _HEAD + "".join(
        f"| `{name}` | {_worded(each.default)} | {each.meaning} |\n"
        for name, each in sorted(DECLARED.items())
    )


def _worded(default: object) -> str:
    if isinstance(default, bool):
        return "`yes`" if default else "`no`"
    if isinstance(default, list | tuple):
        default = " ".join(map(str, default))
    return "" if default in (None, "") else f"`{default}`"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BALISVERK_DATA"] = folder
        importlib.import_module("apps.site.settings")
    PAGE.write_text(page(), "utf-8")
