"""The work list as a document to print."""

from dataclasses import replace

from django.utils import timezone

from apps.handsets.board import Status
from apps.handsets.work import WorkItem, WorkList
from apps.handsets.work_changes import changes_of
from apps.review import papers
from telegrams.messages import Message, joined, msg
from telegrams.printouts.document import TICK, Cell, Document, Paragraph, Table, Value, mono


def basis(work: WorkList) -> Message:
    """What the list is counted against."""
    if work.predecessor is None:
        return msg("No earlier release is counted as in service, so every group is new.")
    return msg(
        "Counted against {note}. Groups that are unchanged, and not listed: {count}.",
        note=work.predecessor.revision.note,
        count=work.unchanged,
    )


def cautions(work: WorkList) -> list[Message]:
    return [
        msg(
            "{note} was approved but has not been in service. If work was done from it, check "
            "these groups on site too: {groups}.",
            note=release.revision.note,
            groups=tuple(labels),
        )
        for release, labels in work.passed_over.items()
    ]


def work_paper(work: WorkList) -> Document:
    release = work.offer.release
    block = replace(papers.title_block(release.revision), status=release.get_state_display())
    time = f"{timezone.localtime():%Y-%m-%d %H:%M %Z}"
    columns = (
        *("km", msg("Balise group"), msg("Do this"), msg("Files")),
        *(msg("What has changed"), msg("Read-back"), msg("Done")),
    )
    blocks: tuple[Paragraph | Table, ...] = (
        *map(Paragraph, [basis(work), *cautions(work)]),
        Paragraph(msg("The read-backs are those that had been reported at {time}.", time=time)),
        Table(columns, tuple(map(_row, work.items))),
    )
    return Document(msg("Work list"), block, blocks, landscape=True)


def _row(item: WorkItem) -> tuple[Value, ...]:
    group = item.group
    way = msg("Rising km") if group.direction == "rising" else msg("Falling km")
    changes = [f"{c.what}: {c.before or '–'} → {c.after or '–'}" for c in changes_of(item)]
    files = [f"– {file.name}" for file in item.to_withdraw]
    files += [f"+ {file.name}" for file in item.to_program]
    return (
        joined([str(group.km), item.line, msg("Track {name}", name=group.track)], "\n"),
        joined([group.label, way], "\n"),
        Cell(str(item.task), bold=True),
        mono("\n".join(files)),
        "\n".join(changes),
        str(item.status.label) if item.status else "–",
        f"{item.mark.person}\n{timezone.localtime(item.mark.time):%Y-%m-%d}"
        if item.mark and item.progress == Status.VERIFIED
        else TICK,
    )
