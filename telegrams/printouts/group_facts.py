"""Where a group lies and how it is wired, as its code table and commissioning sheet begin."""

from collections.abc import Iterator

from telegrams.codefiles.content import files_of
from telegrams.derive.coding import AnyCoding
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup
from telegrams.printouts.document import Table, Text, TitleBlock


def with_file_names(title_block: TitleBlock, coding: AnyCoding) -> TitleBlock:
    """K161151: the file name stands on the drawing."""
    return title_block.for_files(*(file.name for file in files_of(coding)))


def group_facts(coding: AnyCoding) -> Table:
    facts = [(label, value) for label, value in _facts(coding) if value]
    return Table(tuple(label for label, _ in facts), (tuple(value for _, value in facts),))


def _facts(coding: AnyCoding) -> Iterator[tuple[Text, Text | None]]:
    group = coding.group
    yield msg("Track"), group.track
    yield "km", str(group.km)
    yield msg("Direction"), msg("Rising km") if group.direction == "rising" else msg("Falling km")
    if isinstance(group, AtcGroup):
        yield msg("Belongs to"), group.belongs_to
        if group.marker is not None:
            yield msg("Markör"), msg("{metres} m from A", metres=group.marker)
    yield msg("Coder"), group.coder
    if coder := coding.coder:
        yield msg("Type"), f"{coder.type} {coder.revision or ''}".strip()
        yield msg("Room"), coder.room
    yield "T1", f"{coding.t1} ms" if coding.t1 else None
    if coding.position_id is not None:
        yield msg("Position ID"), f"NID_BG {coding.position_id:03}"
    for name, channel in coding.channels.items():
        yield msg("Balise {name}", name=name), _wiring(channel)


def _wiring(channel: int | None) -> Text:
    if channel is None:
        return msg("controlled")
    return msg("channel {number}", number=channel) if channel else msg("fixed")
