"""Packet 5, and the other packets that name groups, against the groups in the plan."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.broadcast import SentPacket, broadcast, sending
from telegrams.etcs.contents import Identity, authority_length, named_groups, step
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.network.objects import Passing
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import metres
from telegrams.plan.values import Direction, opposite
from telegrams.rules.etcs.hops import Hop, hops
from telegrams.rules.registry import rule

UNKNOWN_GROUP = 16383
_MOST_NAMED = 5

Start = tuple[EtcsGroup, Direction]


@dataclass(frozen=True)
class Mention:
    """A group that a packet names. `hop` leads to it from `start`, where the plan shows one."""

    sent: SentPacket
    identity: Identity
    values: dict[str, int]
    target: EtcsGroup | None
    start: Start | None
    hop: Hop | None
    coded: int = 0
    """For a link: how far beyond `start` the train expects it, the rounding so far included."""

    @property
    def tolerance(self) -> int:
        return self.values["Q_LOCACC"] * 1000

    @property
    def reached(self) -> Start | None:
        """The group and the direction in which the train passes it, if that is known."""
        if self.target and self.hop:
            return self.target, self.hop.arrival
        itself = self.start and self.target is self.start[0] and self.sent.number == 79
        return self.start if itself else None


def mentions(design: Design, *numbers: int) -> Iterator[Mention]:
    for number in numbers:
        yield from _mentions(design).get(number, [])


@rule("BV/link:missing", msg("A group that a packet names exists"))
def named_exists(design: Design) -> Iterator[Remark]:
    for mention in mentions(design, 5, 49, 79, 90, 136):
        identity = mention.identity
        if not (mention.target or identity.nid_bg == UNKNOWN_GROUP or _foreign(design, identity)):
            message = msg("The plan has no group with NID_BG {nid_bg}.", nid_bg=identity.nid_bg)
            if len(design.layout.countries) > 1:
                message = msg(
                    "The plan has no group with NID_C {nid_c}, NID_BG {nid_bg}.",
                    nid_c=identity.nid_c,
                    nid_bg=identity.nid_bg,
                )
            yield mention.sent.error(message)


@rule("BV/link:unjudged", msg("A link that the plan cannot confirm is pointed out"))
def cannot_be_judged(design: Design) -> Iterator[Remark]:
    for mention in mentions(design, 5, 49, 79, 90, 136):
        sent, target, identity = mention.sent, mention.target, mention.identity
        if target is None:
            if identity.nid_bg != UNKNOWN_GROUP and _foreign(design, identity):
                yield sent.warning(
                    msg(
                        "NID_C {nid_c}, NID_BG {nid_bg} is not in this plan, so the reference "
                        "cannot be judged.",
                        nid_c=identity.nid_c,
                        nid_bg=identity.nid_bg,
                    )
                )
        elif sent.number != 49 and not mention.reached and not _behind(design, mention):
            yield sent.warning(
                msg(
                    "No track or route of the plan shows the way to {group}, so its distance "
                    "and direction cannot be judged.",
                    group=target.label,
                )
            )


@rule("BV/link:ahead", msg("A group that a packet points at lies ahead"))
def named_ahead(design: Design) -> Iterator[Remark]:
    for mention in mentions(design, 5, 90, 136):
        if mention.target and mention.start and not mention.reached and _behind(design, mention):
            yield mention.sent.error(
                msg(
                    "{group} does not lie beyond {start} in the packet's direction.",
                    group=mention.target.label,
                    start=mention.start[0].label,
                )
            )


@rule("040/4.2.4.8.1", msg("Linking announces no unlinked group"))
def links_to_linked(design: Design) -> Iterator[Remark]:
    return _unlinked(design, 5)


@rule("BV/link:unlinked", msg("The group that packet 90 or 136 names is linked"))
def references_linked(design: Design) -> Iterator[Remark]:
    return _unlinked(design, 90, 136)


@rule("040/4.2.4.8.2", msg("An unlinked group sends linking only as infill"))
def links_from_linked(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 5):
        if not sent.group.linked and not sent.infill:
            yield sent.error(msg("An unlinked group may send it only after packet 136."))


@rule("BV/link:orientation", msg("A link gives the direction in which its group is passed"))
def orientation(design: Design) -> Iterator[Remark]:
    for link, target, hop in _followed(design):
        nominal = int(hop.arrival == target.direction)
        if link.values["Q_LINKORIENTATION"] != nominal:
            yield link.sent.error(
                msg(
                    "Q_LINKORIENTATION for {group} must be {value}, as the train passes it.",
                    group=target.label,
                    value=nominal,
                )
            )


@rule("BV/link:distance", msg("A link gives the distance to its group"))
def link_distance(design: Design) -> Iterator[Remark]:
    for link, target, hop in _followed(design):
        if link.start and abs(link.coded - hop.length) > link.tolerance:
            yield link.sent.error(
                msg(
                    "{group} is expected {coded} m ± {tolerance} m beyond {start}, but lies "
                    "{length} m beyond it.",
                    group=target.label,
                    start=link.start[0].label,
                    coded=metres(link.coded),
                    tolerance=metres(link.tolerance),
                    length=metres(hop.length),
                )
            )


@rule("026/3.4.4.2.1", msg("A link's tolerance covers both balises of a duplicated pair"))
def tolerance_covers_pair(design: Design) -> Iterator[Remark]:
    duplicated = {
        coding.group.label
        for coding in design.etcs
        if any(each.telegram.header.m_dup == 1 for each in coding.of("0"))
    }
    for link, target, hop in _followed(design):
        twin = hop.length + target.gap * (1 if hop.arrival == target.direction else -1)
        off = abs(link.coded - twin)
        if target.label in duplicated and abs(link.coded - hop.length) <= link.tolerance < off:
            yield link.sent.remark(
                Severity.WARNING if target.spacing is None else Severity.ERROR,
                msg(
                    "Q_LOCACC for {group} must be at least {off} m to cover its second balise, "
                    "which stands in when the first is lost.",
                    group=target.label,
                    off=metres(off),
                ),
            )


@rule("026/3.4.4.4.2", msg("Linking skips no linked group"))
def none_skipped(design: Design) -> Iterator[Remark]:
    for link, target, hop in _followed(design):
        if skipped := _skipped(hop):
            yield link.sent.error(
                msg(
                    "The link to {group} skips {skipped}. A train rejects a linked group that "
                    "is not announced.",
                    group=target.label,
                    skipped=skipped,
                )
            )


@rule("026/3.4.4.4.2.1", msg("A link to an unknown group leads to repositioning"))
def repositioning(design: Design) -> Iterator[Remark]:
    air = broadcast(design)
    for link in mentions(design, 5):
        if link.identity.nid_bg != UNKNOWN_GROUP:
            continue
        found = _next_linked(design, link)
        if not found:
            yield link.sent.warning(
                msg("The plan shows no group for the link to NID_BG 16383, so it cannot be judged.")
            )
        for _, group, direction in found:
            passages = air.passing(group, direction)
            if group.balises < 2 or not all(passage.of(16) for passage in passages):
                yield link.sent.error(
                    msg(
                        "The link to NID_BG 16383 leads to {group}, which needs two balises and "
                        "packet 16 for that direction.",
                        group=group.label,
                    )
                )


@rule("040/4.1.1.12", msg("An infill reference lies within the authority"))
def infill_within_authority(design: Design) -> Iterator[Remark]:
    for mention in mentions(design, 136):
        for sent in mention.sent.passage.of(12):
            end = authority_length(sent.packet)
            if mention.hop and not sent.infill and mention.hop.length > end:
                yield mention.sent.error(
                    msg("Its group lies beyond the authority's end at {end} m.", end=metres(end))
                )


@per_design
def _mentions(design: Design) -> dict[int, list[Mention]]:
    found: dict[int, list[Mention]] = defaultdict(list)
    for sent in sending(design, 49, 79, 90, 136):
        start = (sent.group, sent.direction)
        for identity, values, target in _named(design, sent):
            known = hops(design, *start, target) if target and target is not sent.group else []
            hop = min(known, key=lambda each: each.length, default=None)
            found[sent.number].append(Mention(sent, identity, values, target, start, hop))
    references = {(each.sent.passage, each.sent.packet): each.reached for each in found[136]}
    for sent in sending(design, 5):
        own = (sent.group, sent.direction)
        found[5] += _links(
            design, sent, references[sent.passage, sent.infill] if sent.infill else own
        )
    return found


def _links(design: Design, sent: SentPacket, start: Start | None) -> Iterator[Mention]:
    """The train adds the distances up, so small errors are carried on. A reported one is not."""
    drift = 0
    for identity, values, target in _named(design, sent):
        coded = drift + values["D_LINK"] * step(sent.packet)
        tolerance = values["Q_LOCACC"] * 1000
        known = hops(design, *start, target, coded + tolerance) if start and target else []
        hop = _likeliest(known, coded, tolerance)
        link = Mention(sent, identity, values, target, start, hop, coded)
        yield link
        drift = coded - hop.length if hop and abs(coded - hop.length) <= link.tolerance else 0
        start = link.reached


def _likeliest(known: list[Hop], coded: int, tolerance: int) -> Hop | None:
    def misfit(hop: Hop) -> tuple[bool, bool, int]:
        off = abs(hop.length - coded)
        return off > tolerance, bool(_skipped(hop)), off

    return min(known, key=misfit, default=None)


def _named(
    design: Design, sent: SentPacket
) -> Iterator[tuple[Identity, dict[str, int], EtcsGroup | None]]:
    layout = design.layout
    for identity, values in named_groups(sent.packet, layout.nid_c(sent.group)):
        known = identity.nid_bg != UNKNOWN_GROUP
        yield identity, values, layout.groups_by_identity.get(identity) if known else None


def _followed(design: Design) -> Iterator[tuple[Mention, EtcsGroup, Hop]]:
    for link in mentions(design, 5):
        if link.target and link.hop:
            yield link, link.target, link.hop


def _foreign(design: Design, identity: Identity) -> bool:
    return identity.nid_c not in design.layout.countries or identity in design.elsewhere.groups


def _behind(design: Design, mention: Mention) -> bool:
    """Packet 79 may count from a group that the train has passed, so that is no fault."""
    if not (mention.start and mention.target) or mention.sent.number == 79:
        return False
    group, direction = mention.start
    target = mention.target
    return target is group or bool(hops(design, group, opposite(direction), target))


def _skipped(hop: Hop) -> tuple[str, ...]:
    return tuple(islice((s.item.label for s in hop.between() if s.item.linked), _MOST_NAMED))


def _next_linked(design: Design, link: Mention) -> list[Passing[EtcsGroup]]:
    start = design.network.heading(*link.start) if link.start else None
    reach = link.coded + link.tolerance
    return design.network.etcs_groups.first(start, lambda each: each.item.linked, reach)


def _unlinked(design: Design, *numbers: int) -> Iterator[Remark]:
    for mention in mentions(design, *numbers):
        if mention.target and not mention.target.linked:
            yield mention.sent.error(msg("{group} is unlinked.", group=mention.target.label))
