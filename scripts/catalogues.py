"""Compiles locale/sv/*.po into the catalogues that gettext and Django load."""

import os
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ROOT / "locale" / "sv"
COMPILED = (
    "telegrams/locale/sv/LC_MESSAGES/telegrams.mo",
    "apps/site/locale/sv/LC_MESSAGES/django.mo",
)


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file, locale="sv", abort_invalid=True)


def compile_all() -> None:
    merged = Catalog(locale="sv", fuzzy=False)
    for path in sorted(SOURCES.glob("*.po")):
        for message in read(path):
            if message.id and message.string:
                merged.add(message.id, message.string, context=message.context)
    for name in COMPILED:
        target = ROOT / name
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_suffix(f".{os.getpid()}.mo")
        with partial.open("wb") as file:
            write_mo(file, merged)
        partial.replace(target)
