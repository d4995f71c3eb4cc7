"""The cables from coders to ATC balises."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from telegrams.atc.coders import LONGEST_UNPROTECTED
from telegrams.atc.tables import SIGNAL_X
from telegrams.derive.coding import AtcCoding, Occasion
from telegrams.derive.design import Design, per_design
from telegrams.findings import Remark, error, warning
from telegrams.messages import Message, msg
from telegrams.plan.atc import AtcGroup, Cable
from telegrams.plan.km import metres
from telegrams.rules.registry import rule

# Metres
LONGEST = 3000
LONGEST_UNTWISTED = 1500
LONGEST_PARALLEL = 1000
LONGEST_ELALV = 1200


@dataclass(frozen=True)
class BaliseCable:
    """The cable of one switchable balise."""

    coding: AtcCoding
    index: int
    cable: Cable

    @property
    def name(self) -> str:
        return self.coding.group.balises[self.index].name

    def error(self, key: str, message: Message) -> Remark:
        return error(self.coding.group, f"balises.{self.index}.cable.{key}", message)

    def categories(self) -> set[int]:
        """The X words that travel in it; 1 counts as 4."""
        words = self.coding.of(self.name, Occasion.ROW, Occasion.ERROR)
        return {4 if each.telegram.x in SIGNAL_X else each.telegram.x for each in words}

    def traffic(self) -> Hashable:
        """Equal for two links only if they always carry the same telegram."""
        coder = self.coding.coder
        source = coder.name if coder and coder.has_inputs else self.coding.group.label
        words = self.coding.of(self.name, Occasion.ROW, Occasion.ERROR)
        return source, frozenset((each.inputs or each.state, each.telegram) for each in words)


@per_design
def _links(design: Design) -> list[BaliseCable]:
    return [
        BaliseCable(coding, index, balise.cable)
        for coding in design.atc
        for index, balise in enumerate(coding.group.balises)
        if balise.cable and not balise.fixed
    ]


@per_design
def _cables(design: Design) -> list[tuple[list[BaliseCable], bool]]:
    """The links of each cable, and whether it is twisted: only if all of them say so."""
    by_cable = defaultdict(list)
    for number, link in enumerate(_links(design)):
        name = link.cable.name
        by_cable[" ".join(name.casefold().split()) if name else number].append(link)
    return [(links, all(link.cable.twisted for link in links)) for links in by_cable.values()]


def _differing(links: Iterable[BaliseCable]) -> Iterator[tuple[BaliseCable, BaliseCable]]:
    """Each link, with one that does not always carry the same telegram."""
    by_traffic = defaultdict(list)
    for link in links:
        by_traffic[link.traffic()].append(link)
    kinds = list(by_traffic.values())
    for number, alike in enumerate(kinds if len(kinds) > 1 else ()):
        yield from ((link, kinds[0 if number else 1][0]) for link in alike)


def _too_long(link: BaliseCable, most: int) -> Message:
    return msg(
        "The cable to balise {name} is {length} m; at most {most} m is allowed.",
        name=link.name,
        length=link.cable.length,
        most=most,
    )


@rule("K161136", msg("A balise cable is at most 3000 m"))
def cable_length(design: Design) -> Iterator[Remark]:
    for link in _links(design):
        if link.cable.length > LONGEST:
            yield link.error("length", _too_long(link, LONGEST))


class _Reach(NamedTuple):
    """Where a group lies on its line, and the metres of cable from there to its coder."""

    group: AtcGroup
    at: Decimal
    cable: Decimal | None

    @property
    def radius(self) -> Decimal:
        """Along the track. A cable may cut a curve, and start at the side of the track."""
        return Decimal(LONGEST) if self.cable is None else self.cable * 5 / 4 + 25


@rule("K161136:reach", msg("The cables of a coder can reach all its groups"))
def coder_reach(design: Design) -> Iterator[Remark]:
    """An error only where one cable must be over the limit even if the other is as given. Nearer
    groups may just have a wrong length, and an interlocking may have several cabinets."""
    by_coder = defaultdict(list)
    for coding in design.atc:
        group, coder = coding.group, coding.coder
        if coder and coder.type != "DS" and (at := design.layout.position(group)) is not None:
            lengths = [b.cable.length for b in group.balises if b.cable and not b.fixed]
            key = coder.name, coder.has_inputs, design.layout.tracks[group.track].line
            by_coder[key].append(_Reach(group, metres(at), min(lengths, default=None)))
    for (name, wired, _), reaches in by_coder.items():
        low = min(reaches, key=lambda each: each.at + each.radius)
        high = max(reaches, key=lambda each: each.at - each.radius)
        if (gap := high.at - low.at) > low.radius + high.radius:
            first, second = sorted((low, high), key=reaches.index)
            message = msg(
                "Coder {coder} also drives {other}, {gap} m away. Their cables, of at most "
                "{one} m and {two} m, cannot reach that far.",
                coder=name,
                other=first.group.label,
                gap=gap,
                one=second.cable or LONGEST,
                two=first.cable or LONGEST,
            )
            too_long = gap > LONGEST + min(Decimal(LONGEST), max(low.radius, high.radius))
            yield (error if wired and too_long else warning)(second.group, "coder", message)


@rule("K161140", msg("At most 1200 m of ELALV is joined to a line or telecom pair"))
def elalv_length(design: Design) -> Iterator[Remark]:
    for link in _links(design):
        if (length := link.cable.elalv_length or 0) > LONGEST_ELALV:
            message = msg("{length} m of ELALV on one pair is more than 1200 m.", length=length)
            yield link.error("elalv_length", message)


@rule("K161141:untwisted", msg("A cable without twisted pairs is at most 1500 m"))
def untwisted_length(design: Design) -> Iterator[Remark]:
    for links, twisted in _cables(design):
        for link in () if twisted else links:
            if link.cable.length > LONGEST_UNTWISTED:
                yield link.error("length", _too_long(link, LONGEST_UNTWISTED))


@rule("K161141:single", msg("A cable without twisted pairs carries one telegram"))
def untwisted_alone(design: Design) -> Iterator[Remark]:
    for links, twisted in _cables(design):
        for link, other in () if twisted else _differing(links):
            message = msg(
                "Cable {cable} is not twisted, yet also carries the different telegrams of balise "
                "{name} of {other}.",
                cable=link.cable.name or "",
                name=other.name,
                other=other.coding.group.label,
            )
            yield link.error("name", message)


@rule("K161141:crosstalk", msg("Telegrams with equal X words share at most 1000 m of cable"))
def crosstalk(design: Design) -> Iterator[Remark]:
    """Two links are taken to run side by side for the whole of the shorter one."""
    for links, twisted in _cables(design):
        by_x = defaultdict(list)
        for link in links:
            if twisted and link.cable.length > LONGEST_PARALLEL:
                for x in sorted(link.categories()):
                    by_x[x].append(link)
        for link, other in (pair for alike in by_x.values() for pair in _differing(alike)):
            message = msg(
                "Balise {own} runs {length} m in cable {cable} beside balise {name} of {other}, "
                "which has the same X word. Crosstalk would go unnoticed; 1000 m is the limit.",
                own=link.name,
                length=min(link.cable.length, other.cable.length),
                cable=link.cable.name or "",
                name=other.name,
                other=other.coding.group.label,
            )
            yield link.error("name", message)


def _lightning(design: Design, coder_type: str) -> Iterator[Remark]:
    for link in _links(design):
        coder, cable = link.coding.coder, link.cable
        if coder is None or coder.type != coder_type or cable.lightning_protected:
            continue
        if cable.telecom:
            message = msg(
                "The cable to balise {name} has telecom earth and needs lightning protection.",
                name=link.name,
            )
            yield link.error("lightning_protected", message)
        elif cable.length > LONGEST_UNPROTECTED:
            message = msg(
                "The cable to balise {name} is {length} m. It needs lightning protection unless "
                "a conductor is earthed within 300 m of the coder.",
                name=link.name,
                length=cable.length,
            )
            field = f"balises.{link.index}.cable.lightning_protected"
            yield warning(link.coding.group, field, message)


@rule("K161110", msg("A long or telecom cable on a JGN30104 has lightning protection"))
def lightning_jgn30104(design: Design) -> Iterator[Remark]:
    return _lightning(design, "JGN30104")


@rule("K161125", msg("A long or telecom cable on a JGN30105 has lightning protection"))
def lightning_jgn30105(design: Design) -> Iterator[Remark]:
    return _lightning(design, "JGN30105")
