"""The file formats, by extension. `balisverk convert` and the pages know no others."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

from telegrams.exchange.foreign import (
    OLE,
    ZIP,
    refuse_extension,
    refuse_foreign,
    refuse_lone_sheet,
    refuse_markup,
)
from telegrams.exchange.limits import require_size
from telegrams.exchange.lists.fields import is_known
from telegrams.exchange.lists.reader import read_list
from telegrams.exchange.lists.writer import write_list
from telegrams.exchange.railml.reader import read_railml
from telegrams.exchange.railml.writer import write_railml
from telegrams.exchange.tables.csv_file import read_csv
from telegrams.exchange.tables.ods_reader import is_ods, read_ods
from telegrams.exchange.tables.xls_reader import read_xls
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


def _read_table(content: bytes, options: Options, base: Plan | None) -> Imported:
    """By what the file is, since programs save any of these under any of their extensions."""
    require_size(content)
    refuse_foreign(content)
    if content.startswith(OLE):
        sheets = read_xls(content)
    elif content.startswith(ZIP):
        sheets = read_ods(content) if is_ods(content) else read_xlsx(content)
    else:
        refuse_markup(content)
        sheets = [read_csv(content, options.encoding, is_known)]
        if options.heading_row is None:
            refuse_lone_sheet(sheets[0])
    if is_workbook(sheets):
        return read_workbook(sheets, base)
    return read_list(sheets, options, base)


def _read_railml(content: bytes, options: Options, base: Plan | None) -> Imported:
    refuse_foreign(content)
    return read_railml(content, options, base)


def _read_plan(content: bytes, options: Options, base: Plan | None) -> Imported:
    try:
        return Imported(read_plan(content))
    except Refusal:
        refuse_foreign(content)
        raise


FORMATS = (
    Format(
        ".xlsx",
        msg("Workbook"),
        msg("The whole facility, to edit in Excel and import again."),
        _read_table,
        write_workbook,
        also=(".xlsm", ".xls", ".ods"),
    ),
    Format(
        ".csv",
        msg("List of groups"),
        msg("The groups with their balises, code rows, roles and packets, in one table."),
        _read_table,
        write_list,
        also=(".tsv", ".txt"),
    ),
    Format(
        ".railml",
        msg("railML 3.2"),
        msg("The layout, groups, balises, signals and RBCs, without what the balises send."),
        _read_railml,
        write_railml,
        also=(".xml",),
    ),
    Format(
        ".json",
        msg("Plan file"),
        msg("The whole plan, for the command line and other programs."),
        _read_plan,
        lambda plan: Exported(write_plan(plan)),
    ),
)


def format_of(file_name: str, writing: bool = False) -> Format:
    extension = PurePath(file_name).suffix.lower()
    for each in FORMATS:
        if extension == each.extension or (extension in each.also and not writing):
            return each
    if not writing:
        refuse_extension(extension)
    known = tuple(e for each in FORMATS for e in (each.extension, *(() if writing else each.also)))
    raise Refusal(msg("The file's name must end in one of {extensions}.", extensions=known))


def plan_name(file_name: str) -> str:
    """For a plan whose file has no name for it."""
    stem = "".join(c for c in PurePath(file_name).stem if c.isprintable())
    return " ".join(stem.split())[:200].strip() or Options.name
