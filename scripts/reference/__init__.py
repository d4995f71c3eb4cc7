"""The manual's reference pages that are written from the code: python -m scripts.reference

Each module named in `PAGES` has a `blocks` function that yields its page, a Markdown block at a
time. It needs Django set up.
"""

from importlib import import_module
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "reference"

PAGES = {
    "commands.md": "commands",
    "group-roles.md": "group_roles",
    "packets.md": "packets",
    "people-roles.md": "people_roles",
    "python-names.md": "python_names",
    "rest-routes.md": "rest_routes",
    "rules.md": "rules",
    "variables.md": "variables",
}
MARK = "<!-- Written by python -m scripts.reference. Change the code, not this page. -->"


def page(name: str) -> str:
    blocks = import_module(f"{__name__}.{PAGES[name]}").blocks()
    return "\n\n".join((MARK, *blocks)) + "\n"
