"""What a group may show a train that comes to it, and which ways the train can then take."""

from collections.abc import Sequence
from typing import Any

from telegrams.atc.reading import MessageKind
from telegrams.derive.aspects import RowMeaning, announced_rows
from telegrams.derive.signal_ways import Way, ways_from
from telegrams.network.walking import TooManyWays
from telegrams.plan.atc import AtcGroup
from telegrams.proof.atc.aspect_promises import Promise, are_alike
from telegrams.proof.atc.onboard import AtcTrainState
from telegrams.proof.atc.shown_telegrams import Showing, failed, failures
from telegrams.proof.atc.surroundings import Surroundings
from telegrams.proof.model import NO_CONDITIONS, Option
from telegrams.proof.starts import Ways, ways_along


class Options:
    """The value of each option is a `Showing`."""

    def __init__(self, around: Surroundings) -> None:
        self.around = around
        self._all: dict[int, tuple[list[Option], list[Option]]] = {}

    def at(self, state: AtcTrainState, group: AtcGroup, facing: bool) -> list[Option]:
        healthy, faulty = self._all.get(id(group)) or self._find(group)
        if state.fault and group.rows and state.fault[0] == group.coder is not None:
            coder = self.around.network.layout.coder_of(group)
            struck = failed(self.around.showings(group), coder, state.fault[1])
            found = [self._option(each)._replace(conditions=NO_CONDITIONS) for each in struck]
        else:
            found = healthy if state.fault or not faulty else healthy + faulty
        if not facing:
            return [each._replace(ways=None) for each in found]
        if state.promise is None:
            return found
        sources = [told.source for told in state.told]
        possible = set(self.following(state.promise, sources, [each.value for each in found]))
        return [each for each in found if each.value in possible]

    def following(
        self, promise: Promise | None, sources: Sequence[Showing], shown: Sequence[Showing]
    ) -> Sequence[Showing]:
        """What a group can show after those that have made the promise."""
        shown = _showable(promise, shown)
        for source in sources:
            if source.promise and source.promise.has_rival and source.promise.rules_out_stop:
                rows = self._announced(source, shown[0].group) if shown else None
                shown = [e for e in shown if not rows or not e.main or e.row in rows]
        return shown

    def _announced(self, source: Showing, main: AtcGroup) -> set[int]:
        meaning = source.meaning
        ways = (way for way in meaning.ways or () if way.group is main) if meaning else ()
        found = (announced_rows(self.around.network, meaning, way) for way in ways if meaning)
        return {row.index for rows in found for row in rows or ()}

    def ways(self, shown: Showing) -> Sequence[Way] | None:
        """Those that the row leads onto, or None for any. An unclear row leads straight on."""
        meaning = shown.meaning
        if meaning is None or (shown.main and shown.main.stop):
            return None
        if shown.main is None:
            return meaning.ways if self._is_for_a_way(shown, meaning) else None
        if meaning.ways is not None:
            return meaning.ways
        try:
            return ways_from(self.around.network, shown.group)[:1]
        except TooManyWays:
            return None

    def _is_for_a_way(self, shown: Showing, meaning: RowMeaning) -> bool:
        """A route that names a distant aspect does not keep it from other routes, unless the
        group has that aspect twice."""
        if meaning.basis != "route" or shown.reading.kind is not MessageKind.SIGNAL:
            return meaning.basis != "layout"
        rows = (each.meaning for each in self.around.showings(shown.group) if each.row != shown.row)
        return any(each and each.aspects == meaning.aspects for each in rows)

    def _find(self, group: AtcGroup) -> tuple[list[Option], list[Option]]:
        healthy = self.around.showings(group)
        faulty = failures(healthy, self.around.network.layout.coder_of(group)) if group.rows else ()
        found = [*map(self._option, healthy)], [*map(self._option, faulty)]
        self._all[id(group)] = found
        return found

    def _option(self, shown: Showing) -> Option:
        group, conditions = shown.group, dict[str, Any]()
        if aspect := shown.aspect:
            conditions["aspects"] = {group.label: aspect}
        if shown.alone:
            conditions["lost"] = {group.label: [shown.alone]}
        elif shown.fault and group.coder:
            conditions |= {"faults": {group.coder: int(shown.fault)}, "faults_from": group.label}
        ways = self.ways(shown)
        allowed: Ways = ways_along(each.path for each in ways) if ways else None
        return Option(shown, conditions, allowed, shown.fault is not None)


def _showable(promise: Promise | None, shown: Sequence[Showing]) -> Sequence[Showing]:
    """Those that can follow a promise. Where names leave none, all that let a train pass can."""
    if promise is None:
        return shown
    if mains := [each for each in shown if each.main]:
        passing = [each for each in mains if each.main and not each.main.stop]
        found = [each for each in mains if each.main and promise.allows(each.main)]
        if not any(each in found and not each.fault for each in passing):
            found += [each for each in passing if each not in found]
        if promise.clear_beyond:
            found = [e for e in found if not (e.promise and e.promise.own.stop)] or found
        return found + _repeating(promise, [each for each in shown if not each.main])
    return _repeating(promise, shown)


def _repeating(promise: Promise, shown: Sequence[Showing]) -> list[Showing]:
    if not promise.rules_out_stop:
        return list(shown)
    silent = [each for each in shown if each.promise is None]
    telling = [(each, each.promise.own) for each in shown if each.promise]
    named = bool(promise.own.orders)
    same = [
        e
        for e, own in telling
        if promise.own.announces(own) or (named and are_alike(promise.own, own))
    ]
    stops = [each for each, own in telling if own.may_be_stop]
    return silent + (same or stops or [each for each, _ in telling])
