"""Where the files that come with the program lie."""

from pathlib import Path

_APPS = Path(__file__).resolve().parent
_BUNDLED = _APPS / "site" / "bundled"

RESOURCES = _BUNDLED if _BUNDLED.is_dir() else _APPS.parent
"""Holds templates/, static/, fixtures/ and docs/: in a wheel the package, else the checkout."""
