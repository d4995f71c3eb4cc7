"""The file formats, by extension. `balisverk convert` and the pages know no others."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

from telegrams.exchange.lists.fields import is_known
from telegrams.exchange.lists.reader import read_list
from telegrams.exchange.lists.writer import write_list
from telegrams.exchange.railml.reader import read_railml
from telegrams.exchange.railml.writer import write_railml
from telegrams.exchange.tables.csv_file import read_csv
from telegrams.exchange.tables.xlsx_reader import read_xlsx
from telegrams.exchange.transfer import Exported, Imported, Options
from telegrams.exchange.workbook.reader import is_workbook, read_workbook
from telegrams.exchange.workbook.writer import write_workbook
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.file import read_plan, write_plan
from telegrams.plan.model import Plan


@dataclass(frozen=True)
class Format:
    """`read` is given the plan that the file is imported into, if any. A format that holds a
    whole plan replaces it; any other lays what it brings over it. Both functions raise Refusal."""

    extension: str
    title: Message
    holds: Message
    read: Callable[[bytes, Options, Plan | None], Imported]
    write: Callable[[Plan], Exported]
    also: tuple[str, ...] = ()
    """Other extensions that are read the same way."""


def _read_xlsx(content: bytes, options: Options, base: Plan | None) -> Imported:
    sheets = read_xlsx(content)
    if is_workbook(sheets):
        return read_workbook(sheets, base)
    return read_list(sheets, options, base)


def _read_csv(content: bytes, options: Options, base: Plan | None) -> Imported:
    return read_list([read_csv(content, options.encoding, is_known)], options, base)


FORMATS = (
    Format(
        ".xlsx",
        msg("Workbook"),
        msg("The whole facility, to edit in Excel and import again."),
        _read_xlsx,
        write_workbook,
        also=(".xlsm",),
    ),
    Format(
        ".csv",
        msg("List of groups"),
        msg("The groups with their balises, code rows, roles and packets, in one table."),
        _read_csv,
        write_list,
        also=(".tsv", ".txt"),
    ),
    Format(
        ".railml",
        msg("railML 3.2"),
        msg("The layout, groups, balises, signals and RBCs, without what the balises send."),
        read_railml,
        write_railml,
        also=(".xml",),
    ),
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


def plan_name(file_name: str) -> str:
    """For a plan whose file has no name for it."""
    stem = "".join(c for c in PurePath(file_name).stem if c.isprintable())
    return " ".join(stem.split())[:200].strip() or Options.name
