"""The code tables and commissioning sheets of approved code files."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from telegrams.codefiles.content import files_of
from telegrams.codefiles.verify import verify
from telegrams.derive.coding import AnyCoding
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import Etcs
from telegrams.printouts.code_table import code_table
from telegrams.printouts.commissioning import commissioning_sheet
from telegrams.printouts.document import Document, Paragraph, TitleBlock

_NOT_PRINTED = msg(
    "This version of Balisverk does not derive the approved files of this group from the approved "
    "plan, so nothing is printed here. Use the printouts of its code files."
)


class FieldPapers(NamedTuple):
    code_table: Document
    commissioning_sheet: Document


def field_papers(
    codings: Sequence[AnyCoding],
    etcs: Etcs | None,
    files: Mapping[str, bytes],
    title_block: TitleBlock,
) -> Iterator[FieldPapers]:
    """For each group. A paper never shows other telegrams than `files` hold.

    The plan is derived anew, perhaps by a later version than the one that made the files.
    """
    all_agree = _agree(codings, etcs, files)
    for coding in codings:
        if all_agree or _agree([coding], etcs, files):
            yield FieldPapers(
                code_table(coding, title_block), commissioning_sheet(coding, title_block)
            )
        else:
            label, blocks = coding.group.label, (Paragraph(_NOT_PRINTED),)
            yield FieldPapers(
                Document(msg("Code table, {group}", group=label), title_block, blocks),
                Document(msg("Commissioning sheet, {group}", group=label), title_block, blocks),
            )


def _agree(codings: Sequence[AnyCoding], etcs: Etcs | None, files: Mapping[str, bytes]) -> bool:
    names = [file.name for coding in codings for file in files_of(coding)]
    try:
        verify(codings, etcs, {name: files[name] for name in names if name in files})
    except Refusal:
        return False
    return True
