"""Position groups: at each signal point (TDOK 2013:0630, 7.13), and along every track."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from telegrams.derive.etcs.boards import FARTHEST, NEAREST
from telegrams.derive.etcs.orders import METRE
from telegrams.messages import msg
from telegrams.network.graph import Edge, Heading
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path
from telegrams.network.walking import to_end
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.signals import SignalPoint
from telegrams.proposal.etcs.area import ErtmsArea
from telegrams.proposal.etcs.free_track import APART, CLOSE, EtcsGroupSite, Ground, plain_track
from telegrams.proposal.settings import SETTINGS
from telegrams.proposal.wishes import Purpose

AT_SIGNAL, ALONG = "signal point", "position"

_FARTHEST_BACK, _BUCKET = 60 * METRE, 100 * METRE


class ThroughStretch(NamedTuple):
    """A part of a through track between its ends and the borders."""

    path: Path
    cut_before: bool
    cut_after: bool

    def backwards(self) -> "ThroughStretch":
        return ThroughStretch(self.path.backwards(), self.cut_after, self.cut_before)


def runs(area: ErtmsArea, wanted: Callable[[Heading], bool]) -> Iterator[ThroughStretch]:
    for whole in area.network.through_tracks:
        path = area.network.known_part(whole)
        cuts = [
            run + abs(at - each.start) for run, each in path.measured() for at in area.cuts_on(each)
        ]
        for start, end in pairwise([0, *cuts, path.length]):
            if end > start and wanted(path.heading_at((start + end) // 2)):
                yield ThroughStretch(path.part(start, end), start in cuts, end in cuts)


def at_signals(
    ground: Ground,
    signals: Iterable[tuple[SignalPoint, Heading]],
    allowed: Callable[[Heading], bool],
) -> list[SignalPoint]:
    """Gives each a group, which two that stand together may share. Returns those whose group
    cannot lie where 7.13 wants it."""
    astray = []
    near: dict[tuple[Edge, int], list[EtcsGroupSite]] = defaultdict(list)
    for site in ground.sites:
        near[site.place.edge, site.place.at // _BUCKET].append(site)
    for signal, heading in signals:
        bucket = heading.at // _BUCKET
        others = (s for n in (-1, 0, 1) for s in near[heading.edge, bucket + n])
        if any(_serves(ground, each.place, heading) for each in others):
            continue
        purpose = Purpose(AT_SIGNAL, signal.label)
        places = (each for each in _at_board(ground, heading) if _serves(ground, each, heading))
        place = next(
            (each for each in places if allowed(each) and ground.is_free(each, CLOSE, purpose)),
            None,
        )
        reason = msg("4 to 7 m before the signal point, or else at it (7.13).")
        if place is None:
            astray.append(signal)
            place = ground.find(to_end(heading.turned()), NEAREST, 0, _FARTHEST_BACK)
            reason = msg("As near before the signal point as other balises allow.")
        if place and allowed(place):
            why = msg("The group at the signal point {signal}.", signal=signal.label)
            site = ground.add(EtcsGroupSite(place, purpose, why, reasons={"km": reason}))
            near[heading.edge, bucket].append(site)
    return astray


def along_tracks(
    ground: Ground,
    parts: Iterable[ThroughStretch],
    typed: Sequence[EtcsGroup],
    earlier: Sequence[EtcsGroup],
    bounds: Sequence[Heading],
) -> None:
    """Those that were proposed `earlier` stay where they lie for as long as they are needed.

    No Pos lies between a border and its LTO_stm/e1, which are in `bounds`.
    """
    network = ground.network
    places = [site.place for site in ground.sites] + [network.heading(each) for each in typed]
    fixed = ObjectIndex((each.edge, each.at, None) for each in places if each)
    exits = ObjectIndex((each.edge, each.at, None) for each in bounds)
    old = network.index(earlier)
    spacing = network.plan.placing.position_spacing * METRE
    for path, cut_before, cut_after in parts:
        inner = [each.distance for each in exits.on(path)]
        start = inner[0] if cut_before and inner else 0
        end = inner[-1] if cut_after and inner else path.length
        kept: dict[int, tuple[Heading, EtcsGroup | None]] = {}
        for at, group, _ in old.on(path):
            here = network.heading(group)
            assert here
            place = ground.place(here.edge, here.at)
            if start < at < end and ground.is_free(place, APART, purpose_of(group)):
                kept[at] = place, group
        stops = [each.distance for each in fixed.on(path)]
        if not stops and not kept and path.length <= spacing:
            kept |= _fill(ground, path, 0, path.length, 2)
        stops += [-spacing // 2, path.length + spacing // 2]
        for low, high in pairwise(sorted([*stops, *kept])):
            if high - low > spacing and start < high and low < end:
                kept |= _fill(ground, path, low, high, -(-(high - low) // (spacing - 2 * METRE)))
        for at in _needed(sorted({*stops, *kept}), kept.keys() - stops, spacing):
            _add(ground, *kept[at])


def purpose_of(group: EtcsGroup) -> Purpose:
    mark = group.proposed
    return Purpose(mark.duty or "", mark.of or "") if mark else Purpose("", "")


def _needed(row: list[int], spare: set[int], spacing: int) -> Iterator[int]:
    """Those of `spare` without which a gap is too long, or the track has no group."""
    last = row[0]
    for at, following in pairwise(row[1:]):
        if at not in spare:
            last = at
        elif following - last > spacing or (last, following) == (row[0], row[-1]):
            last = at
            yield at


def _fill(
    ground: Ground, path: Path, low: int, high: int, parts: int
) -> dict[int, tuple[Heading, None]]:
    """Evenly. Where one has to give way, it does so backwards, and the rest are spread anew."""
    spacing = ground.network.plan.placing.position_spacing * METRE
    found = {}
    while parts > 1:
        wanted = min(max(low + (high - low) // parts, 0), path.length)
        best = _nearest(ground, path, wanted, low + APART, min(low + spacing, high - APART))
        best = best or _nearest(ground, path, wanted, low + spacing, high - APART)
        if best is None:
            break
        low, found[best[0]] = best[0], (best[1], None)
        parts = -(-(high - low) // spacing)
    return found


def _nearest(
    ground: Ground, path: Path, wanted: int, least: int, most: int
) -> tuple[int, Heading] | None:
    found = []
    for run, each in path.measured():
        if run < most and run + each.length > least:
            place = ground.find(each, wanted - run, least - run, most - run, in_points=False)
            if place:
                found.append((run + abs(place.at - each.start), place))
    return min(found, key=lambda each: abs(each[0] - wanted), default=None)


def _add(ground: Ground, place: Heading, earlier: EtcsGroup | None) -> None:
    reason = msg(
        "At most {metres} m from the next group, and clear of points. {origin}.",
        metres=ground.network.plan.placing.position_spacing,
        origin=SETTINGS["position_spacing"].origin,
    )
    purpose = purpose_of(earlier) if earlier else Purpose(ALONG, ground.label(place))
    why = msg("A position group on track {track}.", track=place.track)
    ground.add(EtcsGroupSite(place, purpose, why, reasons={"km": reason}, earlier=earlier))


def _at_board(ground: Ground, board: Heading) -> Iterator[Heading]:
    """First those that keep both balises at least 4 m before the board."""
    before = list(range(NEAREST, FARTHEST + 1, METRE // 2))
    if ground.nominal(board.edge) == board.direction:
        before.reverse()
    for length in (*before, 0, METRE, 2 * METRE, -METRE, -2 * METRE):
        if there := plain_track(board.turned() if length > 0 else board, abs(length)):
            yield ground.place(there.edge, there.at)


def _serves(ground: Ground, place: Heading, board: Heading) -> bool:
    for step, facing in ((1, place), (-1, place.turned())):
        if (first := ground.network.offset(board, facing)) is not None:
            return -FARTHEST <= first <= -NEAREST or first * (first + step * ground.gap(place)) <= 0
    return False
