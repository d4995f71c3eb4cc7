"""Brings locale/sv/*.po up to date with the source, lists what lacks Swedish, and compiles.

    python -m scripts.translate [CATALOGUE ...]

Each source folder has its own catalogue, such as `telegrams.etcs`. The templates of an
application share that application's catalogue.
"""

import ast
import io
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract
from babel.messages.pofile import write_po
from django.conf import settings
from django.utils.translation.template import templatize

from scripts.catalogues import ROOT, SOURCES, compile_all, read

HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'

Key = tuple[str | tuple[str, ...], str | None]


def wanted() -> dict[str, dict[Key, None]]:
    """The messages in the source, in order, by catalogue."""
    found: dict[str, dict[Key, None]] = defaultdict(dict)
    for path in sorted([*ROOT.glob("telegrams/**/*.py"), *ROOT.glob("apps/**/*.py")]):
        parts = path.parent.relative_to(ROOT).parts
        if "migrations" not in parts:
            for key in _in_python(path):
                found[".".join(parts)][key] = None
    for path in sorted(ROOT.glob("templates/**/*.html")):
        parts = path.parent.relative_to(ROOT / "templates").parts or ("site",)
        for key in _in_template(path):
            found[".".join(("apps", *parts))][key] = None
    return found


def _in_python(path: Path) -> Iterator[Key]:
    """Babel's own extractor misses a call that is nested in another's arguments."""
    tree = ast.parse(path.read_text("utf-8"))
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        name = getattr(call.func, "id", "").removesuffix("_lazy")
        texts = [each.value for each in call.args if isinstance(each, ast.Constant)]
        match name, texts:
            case "msg" | "_" | "gettext", [str(text)]:
                yield text, None
            case "pgettext", [str(context), str(text)]:
                yield text, context
            case "ngettext", [str(one), str(many), *_]:
                yield (one, many), None


def _in_template(path: Path) -> Iterator[Key]:
    lines = templatize(path.read_text("utf-8")).splitlines()
    code = "\n".join(line.strip() for line in lines)
    for _, text, _, context in extract("python", io.BytesIO(code.encode())):
        yield text, context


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
