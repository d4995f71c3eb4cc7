"""The on-board model of an ATC train, whose driver does only what ATC enforces."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from telegrams.atc.reading import MessageKind, kind_of
from telegrams.atc.tables import KILOMETRE_X
from telegrams.derive.coding import EtcsCoding
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.network.graph import Heading
from telegrams.network.network import Network
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path, Stretch
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.track import Train
from telegrams.plan.trains import trains_of
from telegrams.plan.values import Direction
from telegrams.proof.answers import Conditions, Judge
from telegrams.proof.atc import boards, running, signals
from telegrams.proof.atc.claims import (
    BRAKING,
    NO_DISTANCE,
    SPEED,
    STOP,
    UNKNOWN_WORDS,
)
from telegrams.proof.atc.entering import entered
from telegrams.proof.atc.onboard import NEVER, AtcTrainState, Runner
from telegrams.proof.atc.options import Options
from telegrams.proof.atc.shown_telegrams import Showing, balise_error
from telegrams.proof.atc.surroundings import REACH, Surroundings
from telegrams.proof.atc.unsupervised import name_end
from telegrams.proof.model import Model, Option
from telegrams.proof.starts import Start

Met: TypeAlias = AtcGroup | EtcsGroup

_PASSING = (Option(),)
_NTC, _NOW = 1, (0, 32767)
_UNREADABLE = msg("The train cannot read the group.")
_UNCLEAR_WAY = msg("It is not clear where a row leads, so it is followed straight on only.")
_UNCLEAR_ROW = msg("It is not known when the group shows which row.")


class AtcModel(Model[AtcTrainState, Met]):
    """It meets ATC groups, and Eurobalise groups that change the level."""

    def __init__(self, network: Network, etcs: Sequence[EtcsCoding] = ()) -> None:
        self.network, self.plan, self._etcs = network, network.plan, etcs
        self.around = Surroundings(self.network)
        self.choices = Options(self.around)
        self.passed: set[int] = set()
        """The `id` of each group that some train has faced."""

    @cached_property
    def objects(self) -> ObjectIndex[Met]:  # type: ignore[override]
        borders = [each.group for each in self._etcs if id(each.group) in self._borders]
        met: list[Met] = [*self.plan.atc_groups, *borders]
        return self.network.index(met)

    @cached_property
    def runners(self) -> list[Runner]:
        """The plan's trains, but only one of those that ATC cannot tell apart here."""
        plan = self.plan
        readings = [s.reading for group in plan.atc_groups for s in self.around.showings(group)]
        kinds = {b.category[:1] for each in readings for b in (each.board, each.opposite) if b}
        by_category = "K" in kinds or any(s.category for t in plan.tracks for s in t.speed_sections)
        trains: dict[Hashable, Train] = {}
        for each in trains_of(plan):
            differences = by_category and each.category, "P" in kinds and each.pt
            trains.setdefault((each.top_speed, each.braking, each.delay, differences), each)
        return [Runner(each) for each in trains.values()]

    def enter(self, start: Start) -> Iterator[tuple[AtcTrainState, Conditions]]:
        if start.path and not any(self.network.atc_groups.on(start.path)) and self.plan.etcs_groups:
            return
        for runner in self.runners:
            yield self.begin(runner, start.heading, start.path), {"train": runner.name}

    def begin(self, runner: Runner, heading: Heading, path: Path | None) -> AtcTrainState:
        """Where the next group is a Eurobalise group, the train is not yet under ATC."""
        under_atc = not self.plan.etcs_groups or self._begins_under_atc(heading, path)
        if not (self.plan.atc_groups and under_atc):
            return AtcTrainState(runner, asleep=True)
        return entered(self.around, runner, heading, path)

    def concerns(self, item: Met, direction: Direction) -> bool:
        if isinstance(item, EtcsGroup):
            return (item.direction == direction) in self._borders[id(item)]
        if item.direction == direction:
            return True
        return any(each.reading.opposite for each in self.around.showings(item))

    def run(self, state: AtcTrainState, stretch: Stretch, judge: Judge) -> AtcTrainState:
        return state if state.asleep else running.run(self.around, state, stretch, judge)

    def options(self, state: AtcTrainState, item: Met, heading: Heading) -> Iterable[Option]:
        if isinstance(item, AtcGroup):
            return self.choices.at(state, item, item.direction == heading.direction)
        return _PASSING

    def meet(
        self, state: AtcTrainState, item: Met, value: Showing, heading: Heading, judge: Judge
    ) -> AtcTrainState | None:
        """None where the group says stop."""
        facing = item.direction == heading.direction
        if isinstance(item, EtcsGroup):
            if not self._borders[id(item)][facing]:
                return AtcTrainState(state.runner, asleep=True)
            return entered(self.around, state.runner, heading, None) if state.asleep else state
        if state.asleep:
            state = entered(self.around, state.runner, heading, None)
        if value.fault and not state.fault:
            state = state._replace(fault=(None if value.alone else item.coder, value.fault))
        if not facing:
            return self._read_backwards(state, value, heading, judge)
        self.passed.add(id(item))
        after = self._read(state, value, heading, judge)
        if after is None and not item.rows:
            self.leave(state._replace(told=(), link=NEVER), heading, judge)
        return after

    def leave(self, state: AtcTrainState, heading: Heading, judge: Judge) -> None:
        running.leave(self.around, state, heading, judge)
        if not state.asleep:
            name_end(self.network, state, heading, judge)

    def kin(self, state: AtcTrainState) -> Hashable:
        return state[:-1]

    def covers(self, seen: AtcTrainState, state: AtcTrainState) -> bool:
        """A train that has met no fault can still meet any."""
        return seen.fault in (None, state.fault)

    def _read(
        self, state: AtcTrainState, shown: Showing, place: Heading, judge: Judge
    ) -> AtcTrainState | None:
        reading, group, around = shown.reading, shown.group, self.around
        kind = reading.kind
        if not reading.stop and balise_error(group, shown.sent, reading):
            judge.not_judged(SPEED, group, _UNREADABLE)
            return signals.unread_main(boards.doubted(state), shown)
        if kind is MessageKind.SIGNAL:
            if shown.main and shown.meaning and shown.meaning.ways is None:
                judge.not_judged(SPEED, group, _UNCLEAR_WAY)
            return signals.meet_signal(around, state, shown, place, judge)
        if kind is MessageKind.CROSSING:
            boards.meet_crossing_warning(around, state, shown, place, judge)
        elif reading.board:
            return self._read_board(state, shown, place, judge)
        elif reading.increase:
            return self._read_increase(state, shown, judge)
        elif reading.stop:
            judge.proven(STOP, group)
            return None
        elif reading.distant:
            return boards.meet_landslide_warning(
                around, state, shown, reading.distant, place, judge
            )
        elif (
            kind in (MessageKind.OTHER, MessageKind.BOARD, MessageKind.WARNING)
            and shown.sent["A"].x != KILOMETRE_X
        ):
            judge.not_judged(SPEED, group, UNKNOWN_WORDS, Severity.WARNING)
            return boards.doubted(state)
        return state

    def _read_increase(self, state: AtcTrainState, shown: Showing, judge: Judge) -> AtcTrainState:
        reading = shown.reading
        distance = reading.distance or reading.increase_distance
        if distance is None or reading.increase is None:
            judge.not_judged(SPEED, shown.group, NO_DISTANCE, Severity.WARNING)
            return state
        judge.proven(SPEED, shown.group)
        return signals.raised(state, shown, reading.increase, distance)

    def _read_board(
        self, state: AtcTrainState, shown: Showing, place: Heading, judge: Judge
    ) -> AtcTrainState:
        board = shown.reading.board
        assert board is not None
        if shown.reading.kind is MessageKind.WARNING:
            state = boards.meet_warning(state, shown, board, judge)
        else:
            state = boards.meet_board(self.around, state, shown, board, "A", place, judge)
        if shown.row is not None and self.choices.ways(shown) is None and self._is_freer(shown):
            judge.not_judged(SPEED, shown.group, _UNCLEAR_ROW)
            return boards.doubted(state)
        return state

    def _is_freer(self, shown: Showing) -> bool:
        """Whether another row of a board or a warning gives a lower speed."""
        ranks = {
            each: each.reading.board.speed.rank
            for each in self.around.showings(shown.group)
            if each.reading.board and each.reading.board.speed
        }
        own = shown.reading.board.speed if shown.reading.board else None
        return any(own is None or rank < own.rank for rank in ranks.values())

    def _read_backwards(
        self, state: AtcTrainState, shown: Showing, place: Heading, judge: Judge
    ) -> AtcTrainState:
        board = shown.reading.opposite
        if board is None or board.speed is None:
            return state
        if kind_of(shown.sent["B"]) is MessageKind.BOARD:
            return boards.meet_board(self.around, state, shown, board, "B", place, judge)
        missing = msg("The group warns this direction, but has no distance for it.")
        judge.not_judged(BRAKING, shown.group, missing, Severity.WARNING)
        return boards.doubted(state)

    def _begins_under_atc(self, heading: Heading, path: Path | None) -> bool:
        def nearest(index: ObjectIndex[Any]) -> int:
            found = index.on(path) if path else iter(index.first(heading, reach=REACH))
            return next((each.distance for each in found), NEVER)

        return nearest(self.network.atc_groups) < nearest(self.network.etcs_groups)

    @cached_property
    def _borders(self) -> dict[int, dict[bool, bool]]:
        """By the `id` of a group, and by whether a train faces it: whether ATC takes over."""
        found = ((coding, dict(_transitions(coding))) for coding in self._etcs)
        return {id(coding.group): orders for coding, orders in found if orders}


def _transitions(coding: EtcsCoding) -> Iterator[tuple[bool, bool]]:
    for emission in coding.emissions:
        for packet in emission.telegram.packets:
            number = packet.number
            if number == 46 or (number == 41 and packet.value("D_LEVELTR") in _NOW):
                for facing in (False, True):
                    if packet.q_dir in (2, int(facing)):
                        yield facing, packet.value("M_LEVELTR") == _NTC
