"""The code tables and commissioning sheets in a release: printing them, and finding them again."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from django.http import Http404

from apps.facilities.browsing import download_name
from apps.review import contents, papers
from apps.review.frozen import file_hashes, plan_of
from apps.review.integrity import own_manifest
from apps.review.models import Package, Release, Revision
from telegrams.codefiles.content import files_of
from telegrams.derive.design import derive
from telegrams.messages import Message, Refusal, msg, speaking
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Km
from telegrams.plan.model import Plan
from telegrams.printouts.field_papers import field_papers
from telegrams.printouts.pdf import pdf

VOLUME = 200
"""The groups in one PDF."""

DOWNLOAD_MARKS: dict[str, str] = {
    Release.State.APPROVED: "-NOT-IN-SERVICE",
    Release.State.SUPERSEDED: "-SUPERSEDED",
}

_TITLES = {"code-tables": msg("Code tables"), "commissioning-sheets": msg("Commissioning sheets")}
_PATH = re.compile(rf"({'|'.join(_TITLES)})(?:-(\d+))?\.pdf")


class ReleasePaper(NamedTuple):
    name: str
    title: Message
    sha256: str


def km_order(plan: Plan) -> Callable[[AtcGroup | EtcsGroup], tuple[str, Km, str]]:
    """The sort key of the plan's groups: line, km and track."""
    lines = {track.name: track.line for track in plan.tracks}
    return lambda group: (lines.get(group.track, ""), group.km, group.track)


def print_field_papers(revision: Revision) -> Iterator[tuple[str, bytes]]:
    """Each PDF with its path in the zip."""
    plan, hashes = plan_of(revision), file_hashes(revision)
    order, block = km_order(plan), papers.title_block(revision)
    codings = sorted(derive(plan).codings, key=lambda coding: order(coding.group))
    for number, start in enumerate(range(0, len(codings), VOLUME), 1):
        some = codings[start : start + VOLUME]
        names = [file.name for each in some for file in files_of(each) if file.name in hashes]
        files = dict(zip(names, contents.fetch(hashes[name] for name in names), strict=True))
        with speaking(papers.language(revision)):
            kinds = zip(*field_papers(some, plan.etcs, files, block), strict=True)
            printed = [pdf(documents) for documents in kinds]
        part = f"-{number}" if len(codings) > VOLUME else ""
        yield from zip((f"{stem}{part}.pdf" for stem in _TITLES), printed, strict=True)


def papers_in(release: Release) -> list[ReleasePaper]:
    """By the signed manifest. Empty until the release is packed, and if it was packed without."""
    if (package := Package.objects.filter(release=release).first()) is None:
        return []
    members = own_manifest(package).members
    found = [match for path in members if (match := _PATH.fullmatch(path))]
    return [
        ReleasePaper(match[0], _title(*match.groups()), members[match[0]].sha256)
        for match in sorted(found, key=lambda match: (match[1], int(match[2] or 0)))
    ]


def papers_to_list(release: Release) -> list[ReleasePaper]:
    """For a page that must open even if the manifest does not verify; a download says why."""
    try:
        return papers_in(release)
    except Refusal:
        return []


def paper_file(release: Release, name: str) -> tuple[str, bytes]:
    """The name to save a paper under, which tells if the release is not in service, and its PDF."""
    paper = next((each for each in papers_in(release) if each.name == name), None)
    if paper is None:
        raise Http404
    [content] = contents.fetch([paper.sha256])
    stem = f"{release.revision.name[:50]} {release.revision} {name.removesuffix('.pdf')}"
    return download_name(stem, f"{DOWNLOAD_MARKS.get(release.state, '')}.pdf"), content


def _title(stem: str, part: str | None) -> Message:
    return msg("{title}, part {part}", title=_TITLES[stem], part=part) if part else _TITLES[stem]
