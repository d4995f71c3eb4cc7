"""The page of every command, as its --help has it."""

from collections.abc import Iterator
from inspect import cleandoc

import click

from apps.site.cli import main
from scripts.reference.markdown import code, table

_HEAD = """# Commands

`scripts/run` installs the command as `.venv/bin/balisverk`. [File
formats](file-formats.md#json-output) describes what `--json` prints."""


def blocks() -> Iterator[str]:
    yield _HEAD
    yield from _described(click.Context(main, info_name="balisverk"))


def _described(context: click.Context) -> Iterator[str]:
    command = context.command
    path = context.command_path
    yield f"{'###' if context.parent and context.parent.parent else '##'} {path}"
    yield code(" ".join([path, *command.collect_usage_pieces(context)]))
    for paragraph in cleandoc(command.help or "").split("\n\n"):
        verbatim = paragraph.removeprefix("\b\n")
        yield paragraph if verbatim == paragraph else f"```text\n{verbatim}\n```"
    records = (
        each.get_help_record(context) for each in command.params if isinstance(each, click.Option)
    )
    if options := list(filter(None, records)):
        yield table(("Option", "Meaning"), ((code(flags), text) for flags, text in options))
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            if (inner := command.get_command(context, name)) and not inner.hidden:
                yield from _described(click.Context(inner, context, name, show_default=True))
