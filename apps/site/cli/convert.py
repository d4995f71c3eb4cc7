"""The command that converts between the exchange formats."""

import shlex
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from apps.site.cli.plans import in_bulk, load_plan, save, unusable
from telegrams.exchange.effects import Effects, effects_of
from telegrams.exchange.formats import format_of, plan_name
from telegrams.exchange.register import write_register
from telegrams.exchange.transfer import BadFile, Exported, Options, Survey
from telegrams.exchange.workbook.writer import write_template
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.plan.file import LARGEST_FILE

_Command = Callable[..., None]

_EXISTING = click.Path(exists=True, dir_okay=False, path_type=Path)
_NEW = click.Path(dir_okay=False, path_type=Path)


def _template(context: click.Context, _: click.Parameter, path: Path | None) -> None:
    if path:
        with unusable(path):
            if path.suffix.lower() != ".xlsx":
                raise Refusal(
                    msg("The file's name must end in one of {extensions}.", extensions=".xlsx")
                )
            _save(write_template(), path)
        context.exit()


def _pairs(_: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [each.rpartition("=") for each in given]
    for key, equals, _value in pairs:
        if not (key and equals) or (option.name == "values" and ":" not in key):
            raise click.BadParameter(f"write it as {option.metavar}")
    return {key: value for key, _equals, value in pairs}


def _mapping(flag: str, name: str, metavar: str, text: str) -> Callable[[_Command], _Command]:
    return click.option(flag, name, multiple=True, metavar=metavar, callback=_pairs, help=text)


@click.command()
@click.argument("source", metavar="IN", type=_EXISTING)
@click.argument("target", metavar="OUT", type=_NEW)
@click.option("--into", type=_EXISTING, help="The plan file that a list is merged into.")
@click.option("--replace", is_flag=True, help="Let a workbook or plan file replace that of --into.")
@click.option("--name", help="The name of a plan made from a list. By default, that of the file.")
@_mapping("--column", "columns", "HEADING=FIELD", "What a column holds. No field leaves it out.")
@_mapping("--set", "constants", "FIELD=VALUE", "A value for every row that has none.")
@_mapping("--value", "values", "FIELD:TEXT=VALUE", "What a word of the list stands for.")
@_mapping("--only", "only", "HEADING=VALUE", "Read only the rows that have this value.")
@click.option("--sheet", default="", help="The sheet that holds the list.")
@click.option("--heading-row", type=click.IntRange(1), help="The row that holds the headings.")
@click.option("--encoding", default="", help="Of a CSV file that is not Unicode or Windows-1252.")
@click.option("--register", is_flag=True, help="Write the register list of every balise.")
@click.option("--dry-run", is_flag=True, help="Say what would happen, and write nothing.")
@click.option(
    "--template",
    type=_NEW,
    is_eager=True,
    expose_value=False,
    callback=_template,
    help="Write an empty workbook to this file, and do nothing else.",
)
@in_bulk()
def convert(
    source: Path,
    target: Path,
    into: Path | None,
    replace: bool,
    name: str | None,
    values: dict[str, str],
    register: bool,
    dry_run: bool,
    **mapping: Any,
) -> None:
    """Convert between the plan file, Excel, CSV and the other formats, by extension.

    What was assumed or left out is printed on standard error, and with --into so is every code
    file and distance that changes. The status is 1 if faulty rows were left out.

    A list's fields include nid_bg, n_pig, nid_c, version, group, type, place, name, line, track,
    km, metres, kilometres, direction, balise, x, y, z, telegram, aspect, inputs and role.
    """
    with unusable(target):
        written = format_of(target.name, writing=True)
    base = load_plan(into) if into else None
    meanings: dict[str, dict[str, str]] = defaultdict(dict)
    for key, value in values.items():
        field, _, text = key.partition(":")
        meanings[field][text] = value
    options = Options(name or plan_name(source.name), values=meanings, **mapping)
    with unusable(source), source.open("rb") as file:
        try:
            imported = format_of(source.name).read(file.read(LARGEST_FILE + 1), options, base)
        except BadFile as bad:
            _tell(source, [each.message for each in bad.problems])
            _tell(source, _advice(bad.survey) if bad.survey else ())
            sys.exit(2)
        if into and not (imported.merged or replace):
            raise Refusal(
                msg(
                    "This file holds a whole plan, and cannot be merged into another. With "
                    "--replace it takes its place, and what it lacks goes. --dry-run lists that."
                )
            )
    _tell(source, imported.notes)
    if imported.left_out:
        _tell(source, imported.left_out)
        asking = imported.survey and imported.survey.questions
        _tell(source, _advice(imported.survey) if imported.survey and asking else ())
    if into:
        _tell(into, _told(effects_of(base, imported.plan)))
    with unusable(target):
        plan = imported.plan
        exported = write_register(plan, written.extension) if register else written.write(plan)
        if not dry_run:
            _save(exported, target)
    if imported.left_out and (imported.survey or (into and not imported.merged)):
        sys.exit(1)


def _told(effects: Effects) -> Iterator[Message]:
    for file in effects.files:
        head = {
            "add": msg("New code file {name}, of {group}", name=file.name, group=file.group),
            "change": msg("Changed code file {name}, of {group}", name=file.name, group=file.group),
            "remove": msg("Removed code file {name}, of {group}", name=file.name, group=file.group),
        }[file.action]
        yield joined([head, joined(file.details, "; ")], ": ") if file.details else head
    yield from (each.message for each in effects.distances)
    if not effects.files:
        yield msg("No code file changes.")
    if not effects.distances:
        yield msg("No distance changes.")


def _advice(survey: Survey) -> Iterator[Message]:
    """The flags that would answer what the list leaves open."""
    if survey.sheets and not survey.headings:
        yield msg("Give {flags}.", flags="--sheet NAME")
    for question in survey.questions:
        choices = "|".join(question.choices) or "VALUE"
        if question.text:
            flag = shlex.quote(f"{question.field}:{question.text}={choices}")
            yield msg("Give {flags}.", flags=f"--value {flag}")
        elif question.field == "nid_bg":
            yield msg("Give {flags}.", flags="--column HEADING=nid_bg / --column HEADING=group")
        else:
            yield msg(
                "Give --column HEADING={field}, once for each column that it depends on, or "
                "--set {constant} for all rows.",
                field=question.field,
                constant=shlex.quote(f"{question.field}={choices}"),
            )
    if divider := survey.divider:
        only = shlex.quote(f"{divider.text}={'|'.join(divider.examples)}")
        column = shlex.quote(f"{divider.text}=track")
        yield msg("Give {flags}.", flags=f"--column {column} / --only {only}")
    if unread := tuple(each.text for each in survey.headings if not each.known):
        yield msg("Columns that were not understood: {names}.", names=unread)
    if survey.headings:
        yield msg(
            "--column HEADING=FIELD says what a column holds, such as track, line, direction, "
            "metres or kilometres. --only HEADING=VALUE reads some rows and leaves the rest out."
        )


def _tell(path: Path, notes: Iterable[Message]) -> None:
    for note in notes:
        click.echo(f"{path}: {note}", err=True)


def _save(exported: Exported, path: Path) -> None:
    save(exported.content, path)
    _tell(path, exported.notes)
