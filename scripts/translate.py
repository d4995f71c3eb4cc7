"""Brings locale/sv/*.po up to date with the source, lists what lacks Swedish, and compiles.

    python -m scripts.translate [CATALOGUE ...]

Each source folder has its own catalogue, such as `telegrams.etcs`. The templates of an
application share that application's catalogue.
"""

import io
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import write_po
from django.conf import settings
from django.utils.translation.template import templatize

from scripts.catalogues import ROOT, SOURCES, compile_all, read

KEYWORDS = DEFAULT_KEYWORDS | {"msg": None, "gettext_lazy": None}
HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'

Key = tuple[str | tuple[str, ...], str | None]


def wanted() -> dict[str, dict[Key, None]]:
    """The messages in the source, in order, by catalogue."""
    found: dict[str, dict[Key, None]] = defaultdict(dict)
    for name, code in _sources():
        for _, text, _, context in extract("python", io.BytesIO(code.encode()), KEYWORDS):
            found[name][text, context] = None
    return found


def _sources() -> Iterator[tuple[str, str]]:
    for path in sorted([*ROOT.glob("telegrams/**/*.py"), *ROOT.glob("apps/**/*.py")]):
        parts = path.parent.relative_to(ROOT).parts
        if "migrations" not in parts:
            yield ".".join(parts), path.read_text("utf-8")
    for path in sorted(ROOT.glob("templates/**/*.html")):
        parts = path.parent.relative_to(ROOT / "templates").parts or ("site",)
        lines = templatize(path.read_text("utf-8")).splitlines()
        yield ".".join(("apps", *parts)), "\n".join(line.strip() for line in lines)


def _known(paths: list[Path]) -> dict[Key, str | tuple[str, ...]]:
    return {
        (message.id, message.context): message.string  # type: ignore[misc]
        for path in paths
        for message in read(path)
        if message.id and message.string and all(message.string)
    }


def main(only: list[str]) -> int:
    if not settings.configured:
        settings.configure()
    everywhere = _known(sorted(SOURCES.glob("*.po")))
    missing = 0
    for name, keys in wanted().items():
        if only and name not in only:
            continue
        path = SOURCES / f"{name}.po"
        known = everywhere | (_known([path]) if path.exists() else {})
        catalogue = Catalog(locale="sv")
        for text, context in keys:
            catalogue.add(text, known.get((text, context)), context=context).flags.clear()
            if (text, context) not in known:
                missing += 1
                print(f"{name}: {text}")
        buffer = io.BytesIO()
        write_po(buffer, catalogue, width=0, omit_header=True)
        path.write_text(HEADER + buffer.getvalue().decode().rstrip() + "\n", "utf-8")
    compile_all()
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
