"""The file formats, by extension. `balisverk convert` and the pages know no others."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

from telegrams.exchange.transfer import Exported, Imported, Options
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.file import read_plan, write_plan
from telegrams.plan.model import Plan


@dataclass(frozen=True)
class Format:
    """`read` is given the plan that the file is imported into, if any. A format that holds a
    whole plan ignores it; any other lays what it brings over it. Both functions raise Refusal."""

    extension: str
    title: Message
    holds: Message
    read: Callable[[bytes, Options, Plan | None], Imported]
    write: Callable[[Plan], Exported]
    also: tuple[str, ...] = ()
    """Other extensions that are read the same way."""


FORMATS = (
    Format(
        ".json",
        msg("Plan file"),
        msg("The whole plan, for the command line and other programs."),
        lambda content, options, base: Imported(read_plan(content)),
        lambda plan: Exported(write_plan(plan)),
    ),
)


def format_of(file_name: str, writing: bool = False) -> Format:
    extension = PurePath(file_name).suffix.lower()
    for each in FORMATS:
        if extension == each.extension or (extension in each.also and not writing):
            return each
    raise Refusal(
        msg(
            "The file's name must end in one of {extensions}.",
            extensions=tuple(each.extension for each in FORMATS),
        )
    )
