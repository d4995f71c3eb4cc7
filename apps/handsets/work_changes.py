"""What has changed in a group of the work list, from the two releases' plans and signed files."""

from collections.abc import Iterator
from typing import NamedTuple

from apps.handsets.comparing import variable_mismatches
from apps.handsets.work import ReleasedGroup, WorkItem
from apps.review import contents
from telegrams.atc.words import Xyz
from telegrams.codefiles.content import CodeFile
from telegrams.codefiles.reader import read_file
from telegrams.derive.coding import Emission
from telegrams.etcs.telegram import Telegram
from telegrams.messages import joined, msg
from telegrams.printouts.document import Text
from telegrams.printouts.states import state_title

_Sent = Emission[Xyz | Telegram]


class WorkChange(NamedTuple):
    """A side is empty where the thing does not exist."""

    what: Text
    before: Text
    after: Text


def changes_of(item: WorkItem) -> list[WorkChange]:
    """Empty for a group that is new or gone."""
    if not (item.before and item.after):
        return []
    old, new = _read(item.before), _read(item.after)
    was, now = dict(_facts(item.before, old)), dict(_facts(item.after, new))
    facts = (WorkChange(what, was.get(what, ""), now.get(what, "")) for what in now | was)
    return [each for each in facts if each.before != each.after] + list(_telegrams(old, new))


def _read(released: ReleasedGroup) -> list[CodeFile]:
    stored = contents.fetch(file.sha256 for file in released.files.values())
    return [read_file(*each).file for each in zip(released.files, stored, strict=True)]


def _facts(released: ReleasedGroup, files: list[CodeFile]) -> Iterator[tuple[str, str]]:
    group = released.group
    yield str(msg("Name")), group.label
    yield str(msg("Track")), group.track
    yield "km", str(group.km)
    rising = group.direction == "rising"
    yield str(msg("Direction")), str(msg("Rising km") if rising else msg("Falling km"))
    yield str(msg("Coder")), group.coder or ""
    yield str(msg("Balises")), ", ".join(sorted({b.name for f in files for b in f.balises}))
    for name, offset in released.offsets.items():
        yield str(msg("Balise {name}, metres from A", name=name)), str(offset)
    for file in files:
        yield str(msg("Coder type")), file.coder or ""
        if file.t1:
            yield "T1", f"{file.t1} ms"
        for balise in file.balises:
            if balise.channel:
                yield str(msg("Balise {name}, channel", name=balise.name)), str(balise.channel)
            if balise.position_id:
                what = msg("Balise {name}, position ID", name=balise.name)
                yield str(what), ", ".join(map(str, balise.position_id))


def _telegrams(old: list[CodeFile], new: list[CodeFile]) -> Iterator[WorkChange]:
    was, now = _by_state(old), _by_state(new)
    for key, sent in (was | now).items():
        before, after = was.get(key), now.get(key)
        where = joined([msg("Balise {name}", name=sent.balise), state_title(sent)], " · ")
        if before and after and before.inputs != after.inputs:
            inputs = joined([where, msg("Inputs")], " · ")
            yield WorkChange(inputs, before.inputs or "", after.inputs or "")
        match before and before.telegram, after and after.telegram:
            case Telegram() as one, Telegram() as other:
                for each in variable_mismatches(one, other):
                    yield WorkChange(joined([where, each.field], " · "), each.expected, each.found)
            case one, other if one != other:
                yield WorkChange(where, _short(before), _short(after))


def _by_state(files: list[CodeFile]) -> dict[tuple[str, str, int], _Sent]:
    """The number tells apart rows that share an aspect."""
    found: dict[tuple[str, str, int], _Sent] = {}
    for sent in (each for file in files for each in file.emissions()):
        number = 0
        while (sent.balise, sent.state, number) in found:
            number += 1
        found[sent.balise, sent.state, number] = sent
    return found


def _short(sent: _Sent | None) -> Text:
    if sent is None:
        return ""
    if isinstance(sent.telegram, Xyz):
        return str(sent.telegram)
    return " ".join(f"P{packet.number}" for packet in sent.telegram.packets) or "P255"
