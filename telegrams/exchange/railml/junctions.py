"""Reads the net relations as junctions: plain connections, points and slips."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from telegrams.exchange.railml import terms
from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node, RailmlReport
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.railml.net_elements import SLACK, NetElement, PieceEnd, share_of
from telegrams.messages import msg
from telegrams.plan.topology import Hand, other_hand

_NAVIGABLE = {"Both": "both", "AB": "one way", "BA": "one way", "None": "none"}
_END = {"0": 0, "1": 1}


class EndLink(NamedTuple):
    """Two ends that meet. `node` is the net relation, or what else in the file shows it."""

    node: Node
    one: PieceEnd
    other: PieceEnd

    @property
    def ends(self) -> tuple[PieceEnd, PieceEnd]:
        return self.one, self.other

    def beyond(self, end: PieceEnd) -> PieceEnd:
        return self.other if end == self.one else self.one


@dataclass(eq=False)
class Junction:
    """A train that keeps to its track takes a `through` link: one, or two in a slip."""

    through: list[EndLink]
    turns: list[EndLink]
    switches: list[Node] = field(default_factory=list)
    toe: PieceEnd | None = None
    """Of points."""


def read_links(
    root: Node, elements: Mapping[str, NetElement], report: RailmlReport
) -> tuple[list[EndLink], list[EndLink]]:
    """Those that a train can pass, and those that it cannot."""
    passable: dict[frozenset[PieceEnd], EndLink] = {}
    barred = []
    known = {each.id for each in root.all("infrastructure/topology/netElements/netElement")}
    for node in root.all("infrastructure/topology/netRelations/netRelation"):
        if {node.ref("elementA"), node.ref("elementB")} <= known and not (
            node.ref("elementA") in elements and node.ref("elementB") in elements
        ):
            continue
        with report.trying(node):
            link = EndLink(node, *(_end(node, side, elements) for side in "AB"))
            navigable = node.choice("navigability", _NAVIGABLE)
            if navigable == "one way":
                report.note(msg("A connection for one direction is read as for both."), node.label)
            if navigable == "none":
                barred.append(link)
            elif link.one != link.other:
                passable.setdefault(frozenset(link.ends), link)
    inner = [
        EndLink(element.node, PieceEnd(one, 1), PieceEnd(other, 0))
        for element in elements.values()
        for one, other in pairwise(element.pieces)
    ]
    return [*passable.values(), *inner], barred


def _end(relation: Node, side: str, elements: Mapping[str, NetElement]) -> PieceEnd:
    holder, end = relation.first(f"element{side}"), relation.choice(f"positionOn{side}", _END)
    if holder is None or end is None:
        raise ElementFault(
            relation, msg("A net relation needs two net elements and an end of each.")
        )
    return PieceEnd(holder.target("ref", elements).pieces[-end], end)


def by_end(links: Iterable[EndLink]) -> dict[PieceEnd, list[EndLink]]:
    found = defaultdict(list)
    for link in links:
        for end in link.ends:
            found[end].append(link)
    return dict(found)


def end_at(spot: Node, elements: Mapping[str, NetElement]) -> PieceEnd | None:
    """The end of a net element that a spotLocation lies at, if it does."""
    element = elements.get(bare(spot.get("netElementRef")))
    share = share_of(element, spot)[0] if element else None
    if element is None or share is None:
        return None
    end = round(share)
    near = abs(share - end) * (element.length or 10**9) <= SLACK
    return PieceEnd(element.pieces[-end], end) if near else None


def read_junctions(
    root: Node, links: list[EndLink], elements: Mapping[str, NetElement], report: RailmlReport
) -> list[Junction]:
    at, relations = by_end(links), {link.node.id: link for link in links}
    switches: dict[PieceEnd, list[Node]] = defaultdict(list)
    for node in root.all(f"{FUNCTIONAL}/switchesIS/switchIS"):
        with report.trying(node):
            refs = (bare(each.get("netRelationRef")) for each in node.children)
            ends = [relations[ref].one for ref in refs if ref and ref in relations]
            ends = ends or [e for s in node.all("spotLocation") if (e := end_at(s, elements)) in at]
            if not ends or not any(len(at[e]) > 1 for link in at[ends[0]] for e in link.ends):
                raise ElementFault(node, msg("No net relations branch at these points."))
            switches[ends[0]].append(node)
    found = []
    for ends, own in _meetings(at):
        nodes = sorted((each for end in ends for each in switches[end]), key=lambda n: n.line)
        with report.trying(nodes[0] if nodes else own[0].node):
            found.append(_junction(ends, own, nodes, report))
    return found


def _meetings(
    at: Mapping[PieceEnd, list[EndLink]],
) -> Iterator[tuple[list[PieceEnd], list[EndLink]]]:
    seen: set[PieceEnd] = set()
    for start in at:
        if start not in seen:
            ends = [start]
            seen.add(start)
            for end in ends:
                new = [far for link in at[end] if (far := link.beyond(end)) not in seen]
                seen.update(new)
                ends += new
            yield ends, list(dict.fromkeys(link for end in ends for link in at[end]))


def _junction(
    ends: list[PieceEnd], links: list[EndLink], nodes: list[Node], report: RailmlReport
) -> Junction:
    if len(links) == 1:
        return Junction(links, [])
    toe = next((end for end in ends if all(end in link.ends for link in links)), None)
    if toe:
        ways = [[link] for link in links]
    else:
        pairs = ([a, b] for n, a in enumerate(links[:4]) for b in links[n + 1 : 4])
        ways = [pair for pair in pairs if len({*pair[0].ends, *pair[1].ends}) == 4]
        if len(ends) != 4 or len(ways) != len(links) - 2:
            raise ElementFault(
                nodes[0] if nodes else links[0].node,
                msg(
                    "{count} track ends meet here in a way that is neither points nor a slip, so "
                    "they are not connected.",
                    count=len(ends),
                ),
            )
    ranked = sorted(((_straightness(way, nodes), way) for way in ways), key=lambda each: each[0])
    if len(ranked) > 1 and ranked[-1][0] == ranked[-2][0]:
        note = msg("The file does not say which way is the straight one. Check the choice.")
        report.note(note, (nodes[0] if nodes else links[0].node).label)
    through = ranked[-1][1]
    return Junction(through, [link for link in links if link not in through], nodes, toe)


def branches(link: EndLink, switches: Iterable[Node]) -> Iterator[Node]:
    """The leftBranch, rightBranch, straightBranch and turningBranch elements that name a link."""
    for switch in switches:
        for each in switch.children:
            if link.node.id and bare(each.get("netRelationRef")) == link.node.id:
                yield each


def hand_of(branch: Node) -> Hand | None:
    return terms.HANDS.get(branch.tag.removesuffix("Branch"))


def _straightness(way: list[EndLink], switches: list[Node]) -> tuple[int, int, int]:
    """By what the switch says, then by its radii, and last by the file's tracks."""
    said = level = 0
    for branch in (each for link in way for each in branches(link, switches)):
        assert branch.parent
        said += (branch.tag == "straightBranch") - (branch.tag == "turningBranch")
        if (hand := hand_of(branch)) and len(way) == 1:
            courses = branch.parent.get("continueCourse"), branch.parent.get("branchCourse")
            said += courses[0] == hand or courses[1] == other_hand(hand)
        level += branch.number("radius") == 0
    owners = [[end.piece.element.owner for end in link.ends] for link in way]
    return said, level, sum(one is not None and one is other for one, other in owners)
