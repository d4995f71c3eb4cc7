"""What a reviewer is shown of a changed file, from the stored bytes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from apps.review import contents, papers
from apps.review.models import Content, FileChange, Release, Revision, RevisionFile
from telegrams.atc.meanings import describe, meaning_text
from telegrams.atc.words import Xyz
from telegrams.codefiles.reader import ReadFile, read_files
from telegrams.derive.atc import derive_atc
from telegrams.derive.coding import AtcCoding
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.file import read_stored_plan
from telegrams.plan.layout import Layout
from telegrams.printouts.code_file import code_file_printout
from telegrams.printouts.document import Document
from telegrams.printouts.states import PrintedState, states
from telegrams.release.differences import FileDifferences, Side, file_differences


def differences_of(revision: Revision, changes: Sequence[FileChange]) -> list[FileDifferences]:
    """For a page of changes, in a constant number of queries."""
    old = _sides(revision.base, [each.name for each in changes if each.before_id])
    new = _sides(revision, [each.name for each in changes if each.after_id])
    return [file_differences(old.get(each.name), new.get(each.name)) for each in changes]


def printout_of(file: RevisionFile) -> Document:
    """An unchanged file names the signatures of the revision that brought it."""
    origin = file.revision.facility.revisions.get(number=file.reviewed_in)
    block = papers.title_block(origin, origin.file_changes.get(name=file.name).status)
    if release := Release.objects.filter(revision=file.revision).first():
        block = replace(block, status=release.get_state_display())
    return code_file_printout(file.name, file.content.read(), block)


def meanings_of(file: RevisionFile) -> list[tuple[PrintedState, list[tuple[str, Xyz, Message]]]]:
    """For each state of an ATC group, the words of each balise and what they mean."""
    if file.section != "atc_groups":
        return []
    names = file.revision.files.filter(section=file.section, group=file.group)
    sides = _sides(file.revision, list(names.values_list("name", flat=True))).values()
    found = states(each for side in sides for each in side.read.file.emissions())
    return [
        (state, [(n, state.words[n], meaning_text(m)) for n, m in describe(state.words).items()])
        for state in found
    ]


def atc_coding(revision: Revision, label: str) -> AtcCoding | None:
    """Of the frozen plan, for the fail-safe proof."""
    return _atc_codings(revision.plan_id).get(label)


@lru_cache(maxsize=2)
def _atc_codings(plan_hash: str) -> dict[str, AtcCoding]:
    """A reviewer goes from file to file, and a large plan takes seconds to read."""
    plan = read_stored_plan(Content.objects.get(pk=plan_hash).read())
    return {coding.group.label: coding for coding in derive_atc(Layout(plan))}


def _sides(revision: Revision | None, names: list[str]) -> dict[str, Side]:
    if revision is None:
        return {}
    wanted = {*names, *map(_fixed_part, names)}
    hashes = dict(revision.files.filter(name__in=wanted).values_list("name", "content"))
    files = list(zip(hashes, contents.fetch(hashes.values()), strict=True))
    read: dict[str, ReadFile] = {}
    for name, result in zip(hashes, read_files(files), strict=True):
        if isinstance(result, Refusal):
            raise Refusal(msg("{file}: {cause}", file=name, cause=result.message))
        read[name] = result
    return {
        name: Side(read[name], list(other.file.emissions()) if other else ())
        for name in read
        for other in [read.get(_fixed_part(name)) if name.endswith(".leu") else None]
    }


def _fixed_part(name: str) -> str:
    """A .leu file holds only the controlled balises."""
    return name.removesuffix(".leu") + ".bal" if name.endswith(".leu") else name
