"""Which position groups give the kilometres (TDOK 2013:0630, 7.8)."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from telegrams.derive.etcs.borders import has_role
from telegrams.derive.etcs.kilometres import references
from telegrams.messages import Message, msg
from telegrams.network.network import Network
from telegrams.network.objects import ObjectIndex, Passing
from telegrams.network.path import Path
from telegrams.plan.etcs import EtcsGroup, Role
from telegrams.plan.signals import SignalPoint
from telegrams.proposal.etcs.free_track import EtcsGroupSite
from telegrams.proposal.etcs.positions import AT_SIGNAL, ThroughStretch

_MOST_REFERENCES = 3
"""So many fit beside all else that a position group may send, in both directions."""

_FIRST = msg("The first group of E2/E3 on this track gives trains their kilometre (7.8).")
_EXIT = msg("The group at a station's exit signal point corrects the kilometre (7.8).")
_JOINED = msg("Trains that have joined from another track need the kilometres ahead (7.8).")
_FULL = msg("The group before has no room for more of the kilometres ahead (7.8).")


def give_kilometres(
    network: Network,
    parts: Iterable[ThroughStretch],
    sites: Sequence[EtcsGroupSite],
    typed: Sequence[EtcsGroup],
) -> None:
    index = ObjectIndex((site.place.edge, site.place.at, site) for site in sites)
    given = network.index(group for group in typed if has_role(group, "Km"))
    for run in (each for part in parts for each in (part, part.backwards())):
        row = list(index.on(run.path))
        others = [e.distance for e in given.on(run.path) if has_role(e.item, "Km", e.direction)]
        chosen = dict(_called_for(network, run.path, row))
        if others and row and others[0] < row[0].distance:
            chosen = {number: why for number, why in chosen.items() if why is not _FIRST}
        _divide(network, run.path, row, chosen, others)
        for number, reason in sorted(chosen.items()):
            at, site, direction = row[number]
            last = run.cut_after and number == max(chosen) and not any(o > at for o in others)
            until = network.address(run.path.end) if last else None
            site.reasons[f"roles.{len(site.roles)}"] = reason
            site.roles.append(Role(role="Km", inbound=direction, until=until))


def _called_for(
    network: Network, path: Path, row: list[Passing[EtcsGroupSite]]
) -> Iterator[tuple[int, Message]]:
    merges = [
        at
        for at, each in path.passages()
        if len(each.onward.edge.exits[each.reverse.source[1]]) > 1
    ]
    for number, (at, site, direction) in enumerate(row):
        signal = network.layout.signal_points.get(site.purpose.of)
        joined = False
        while merges and merges[0] <= at:
            joined, merges = True, merges[1:]
        ours = site.purpose.duty == AT_SIGNAL and signal and signal.direction == direction
        if ours and signal and _is_exit(network, signal):
            yield number, _EXIT
        elif not number:
            yield number, _FIRST
        elif joined:
            yield number, _JOINED


def _is_exit(network: Network, signal: SignalPoint) -> bool:
    """The last of its place that a train passes."""
    following = network.signal_points.first(
        network.heading(signal), lambda each: each.item.direction == each.direction, branching=False
    )
    return all(each.item.place != signal.place for each in following)


def _divide(
    network: Network,
    path: Path,
    row: list[Passing[EtcsGroupSite]],
    chosen: dict[int, Message],
    others: list[int],
) -> None:
    """Choose further groups, so that none has more references than fit."""
    limit = None
    for number, (at, _, _) in enumerate(row):
        following = row[number + 1].distance if number + 1 < len(row) else path.length
        if limit is not None and any(row[number - 1].distance < each <= at for each in others):
            limit = None
        if limit is not None and following > limit:
            chosen.setdefault(number, _FULL)
        if number in chosen:
            ahead = islice(references(network, path.part(at)), _MOST_REFERENCES, None)
            limit = next((at + distance for distance, _ in ahead), None)
