"""What a change of a plan does to its code files, and to the distances that they rest on."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Literal, NamedTuple

from telegrams.atc.reading import MessageKind, read
from telegrams.atc.words import Xyz
from telegrams.codefiles.content import CodeFile, files_of
from telegrams.derive.coding import AnyCoding, Emission, Occasion
from telegrams.derive.design import Design, derive
from telegrams.derive.etcs.aspects import aspect_title
from telegrams.derive.targets import leads, next_mains
from telegrams.etcs.compare import compare
from telegrams.etcs.meanings import ExplainedField
from telegrams.etcs.telegram import Telegram
from telegrams.exchange.matching import same_objects
from telegrams.messages import Message, joined, msg, verbatim
from telegrams.plan.atc import AtcGroup, CodeRow
from telegrams.plan.km import metres
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.track import Located

Action = Literal["add", "change", "remove"]

_NONE = msg("none")


class FileChange(NamedTuple):
    """`details` are the ATC words and the ETCS packets that change."""

    name: str
    group: str
    action: Action
    details: tuple[Message, ...] = ()


class DistanceChange(NamedTuple):
    """If not `coded`, it is a distance along the track, which no telegram need follow."""

    object: str
    what: Message
    before: Message
    after: Message
    coded: bool

    @property
    def message(self) -> Message:
        return joined([self.object, self.what, joined([self.before, self.after], " → ")], ": ")


@dataclass(frozen=True)
class Effects:
    files: tuple[FileChange, ...] = ()
    distances: tuple[DistanceChange, ...] = ()


def effects_of(before: Plan | None, after: Plan) -> Effects:
    """By what the groups are to send, so an error that stops the build hides no change."""
    if before == after:
        return Effects()
    old, new = derive(before) if before else None, derive(after)
    old_files, new_files = _files(old), _files(new)
    files = [
        _file_change(old_files.get(name), new_files.get(name))
        for name in sorted(old_files.keys() | new_files.keys())
        if old_files.get(name) != new_files.get(name)
    ]
    if old is None:
        return Effects(tuple(files))
    former = {coding.stem: coding for coding in old.codings}
    distances = [
        change
        for coding in new.codings
        if (was := former.get(coding.stem))
        for change in _of_group(old, new, was, coding)
    ]
    return Effects(tuple(files), tuple(dict.fromkeys([*distances, *_along_tracks(old, new)])))


def _files(design: Design | None) -> dict[str, CodeFile]:
    codings = design.codings if design else ()
    return {file.name: file for coding in codings for file in files_of(coding)}


def _file_change(old: CodeFile | None, new: CodeFile | None) -> FileChange:
    if old and new:
        return FileChange(new.name, new.group, "change", tuple(dict.fromkeys(_details(old, new))))
    file = new or old
    assert file
    return FileChange(file.name, file.group, "add" if new else "remove")


_Key = tuple[str, Occasion, str, int]


def _keyed(emissions: Iterator[Emission[Xyz | Telegram]]) -> dict[_Key, Xyz | Telegram]:
    """By balise, occasion, state, and which of the rows with that aspect it is."""
    found: dict[_Key, Xyz | Telegram] = {}
    for each in emissions:
        count = 0
        while (key := (each.balise, each.occasion, each.state, count)) in found:
            count += 1
        found[key] = each.telegram
    return found


def _details(old: CodeFile, new: CodeFile) -> Iterator[Message]:
    before, after = _keyed(old.emissions()), _keyed(new.emissions())
    if before == after:
        yield msg("The telegrams stay; names, inputs or coder data change.")
    for key in after | before:
        was, now = before.get(key), after.get(key)
        if was == now:
            continue
        if isinstance(was, Xyz) or isinstance(now, Xyz):
            words = joined([str(was) if was else _NONE, str(now) if now else _NONE], " → ")
            yield joined([joined([key[0], _state(key[1], key[2])]), words], ": ")
        else:
            yield from (each.title for each in compare(was, now).sections if each.changed)


def _state(occasion: Occasion, name: str) -> Message:
    if occasion is Occasion.ERROR:
        return msg("error telegram {code}", code=name.removeprefix("error"))
    if occasion is Occasion.ROW:
        return verbatim(name)
    return msg("fixed telegram") if occasion is Occasion.FIXED else msg("default telegram")


def _of_group(old: Design, new: Design, was: AnyCoding, now: AnyCoding) -> Iterator[DistanceChange]:
    if isinstance(was.group, AtcGroup) and isinstance(now.group, AtcGroup):
        yield from _of_atc(old, new, was.group, now.group)
    elif was.emissions != now.emissions:
        before, after = _keyed(iter(was.emissions)), _keyed(iter(now.emissions))
        for key in after | before:
            pair = [
                each if isinstance(each, Telegram) else None
                for each in (before.get(key), after.get(key))
            ]
            state = [aspect_title(key[2])] if key[1] is Occasion.ROW else []
            for section in compare(*pair).sections if pair[0] != pair[1] else ():
                for field in section.fields:
                    texts = _meaning(field.before), _meaning(field.after)
                    if _is_distance(field.field.name) and texts[0] != texts[1]:
                        what = joined([*state, section.title, field.field.name])
                        yield DistanceChange(now.group.label, what, *texts, coded=True)


def _is_distance(variable: str) -> bool:
    return variable.startswith(("D_", "L_")) and variable not in ("L_PACKET", "L_TEXT")


def _meaning(field: ExplainedField | None) -> Message:
    return (field.meaning or verbatim(field.text)) if field else _NONE


def _of_atc(old: Design, new: Design, was: AtcGroup, now: AtcGroup) -> Iterator[DistanceChange]:
    before, after = _rows(was), _rows(now)
    for key, row in after.items():
        former = before.get(key)
        coded = _coded(was, former) if key in before else {}, _coded(now, row)
        aspect = [row.aspect] if row else []
        for what in coded[0] | coded[1]:
            if coded[0].get(what) != coded[1].get(what):
                texts = _metres(coded[0].get(what)), _metres(coded[1].get(what))
                yield DistanceChange(now.label, joined([*aspect, what]), *texts, coded=True)
        if coded[1] and key in before and _is_signal(now, row):
            real = _to_main(old, was, former), _to_main(new, now, row)
            if real[0] != real[1]:
                what = joined([*aspect, msg("to the next main signal")])
                texts = _metres(real[0]), _metres(real[1])
                yield DistanceChange(now.label, what, *texts, coded=False)


def _rows(group: AtcGroup) -> dict[tuple[str, int], CodeRow | None]:
    names = [row.aspect for row in group.rows]
    found = {(row.aspect, names[:n].count(row.aspect)): row for n, row in enumerate(group.rows)}
    return {**found} or {("", 0): None}


def _coded(group: AtcGroup, row: CodeRow | None) -> dict[Message, Decimal]:
    reading = read(group.sent(row))
    found = {
        msg("coded distance"): reading.distance,
        msg("coded distance to the increase"): reading.increase_distance,
        msg("coded displacement"): reading.displacement.metres if reading.displacement else None,
    }
    return {what: value for what, value in found.items() if value is not None}


def _is_signal(group: AtcGroup, row: CodeRow | None) -> bool:
    return read(group.sent(row)).kind is MessageKind.SIGNAL


def _to_main(design: Design, group: AtcGroup, row: CodeRow | None) -> Decimal | None:
    ways = leads(design.network, group, row.aspect if row else None)
    targets = (target for lead in ways for target in next_mains(design.network, lead))
    return min((target.distance for target in targets), default=None)


def _metres(value: Decimal | None) -> Message:
    return _NONE if value is None else msg("{metres} m", metres=value)


def _along_tracks(old: Design, new: Design) -> Iterator[DistanceChange]:
    """Each object that moves, and the true distance between neighbours that stay on one track."""
    tracks: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
    for section in SECTIONS:
        for was, now in same_objects(old.plan, new.plan, section):
            if not (isinstance(was, Located) and isinstance(now, Located)):
                continue
            if (was.track, was.km) != (now.track, now.km):
                places = verbatim(f"{was.track} {was.km}"), verbatim(f"{now.track} {now.km}")
                yield DistanceChange(now.label, msg("position"), *places, coded=False)
            there, here = old.network.heading(was), new.network.heading(now)
            if was.track == now.track and there is not None and here is not None:
                tracks[now.track].append((there.at, here.at, now.label))
    for placed in tracks.values():
        for first, second in pairwise(sorted(placed)):
            gaps = second[0] - first[0], second[1] - first[1]
            if gaps[0] != gaps[1]:
                what = msg("to {name}", name=second[2])
                texts = _metres(metres(gaps[0])), _metres(metres(gaps[1]))
                yield DistanceChange(first[2], what, *texts, coded=False)
