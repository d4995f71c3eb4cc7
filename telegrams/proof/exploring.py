"""Explores every place, direction and on-board state that a train can come to, each once."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.network.graph import Edge, Heading, Passage
from telegrams.network.locations import FAR
from telegrams.network.network import Network
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import to_end, ways
from telegrams.plan.values import Direction, sign
from telegrams.proof.answers import Conditions, CounterExample, Proof, Property, Refutation
from telegrams.proof.model import NO_CONDITIONS, Model, Option
from telegrams.proof.starts import (
    Start,
    Ways,
    beyond,
    common,
    drawn_tracks,
    permitted_ways,
    starts_of,
    ways_along,
    without_footing,
)

MOST_STATES = 5000
"""At one place. Past this the proof says that it gave up there."""
MOST_MEETINGS = 5000
"""Of a state and what a group may show it, at one place. More are taken from a common reserve,
and when that is spent the proof gives up at such places too."""
RESERVE, RESERVE_FOR_EACH_GROUP = 150_000, 200
RUN_OUT = 300_000
"""Millimetres that a counter-example goes on beyond its refutation."""


class _Gate(NamedTuple):
    """Where forbidden routes begin."""

    ways: Ways


@dataclass(eq=False, slots=True)
class _Step:
    """Plain track, and the object at its end. The last step of an edge has none."""

    stretch: Stretch
    item: Any = None
    next: "_Step | None" = None
    seen: dict[Hashable, list[Any]] = field(default_factory=dict)
    count: int = 0
    meetings: int = 0


class _Trail(NamedTuple):
    """How a train has come here, from the last stretch back to its start."""

    before: "_Trail | Start"
    stretch: Stretch
    conditions: Conditions


class _Footing(IntEnum):
    """How sure it is that trains run as this one has."""

    DOUBTFUL = 0
    STRAIGHT = 1
    """On tracks without ends, but straight on."""
    FIRM = 2


class _Train(NamedTuple):
    """About to run `stretch`, which ends as that of `step`."""

    step: _Step
    stretch: Stretch
    state: Any
    ways: Ways
    footing: _Footing
    trail: _Trail


def explore(
    network: Network, model: Model[Any, Any], proof: Proof, starts: Iterable[Start] | None = None
) -> int:
    """Add the model's answers to the proof. Returns how many states were visited."""
    explorer = _Explorer(network, model, proof)
    standing = []
    for start in starts_of(network) if starts is None else starts:
        if start.kind == "signal":
            standing.append(start)
        else:
            explorer.begin(start)
    explorer.finish()
    for start in standing:
        if not explorer.has_reached(start.heading):
            explorer.begin(start)
            explorer.finish()
    return explorer.visited


class _Explorer:
    """It is also the model's judge, since it knows how the train at hand has come."""

    def __init__(self, network: Network, model: Model[Any, Any], proof: Proof) -> None:
        self.network, self.model, self.proof = network, model, proof
        self.proven, self.not_judged = proof.proven, proof.not_judged
        self.visited = 0
        groups = len(network.plan.atc_groups) + len(network.plan.etcs_groups)
        self._reserve = RESERVE + RESERVE_FOR_EACH_GROUP * groups
        self._drawn = set(network.edges) if model.trusts_tracks else drawn_tracks(network)
        gates: dict[Direction, list[tuple[Edge, int, _Gate]]] = defaultdict(list)
        for (edge, at, direction), left in permitted_ways(network).items():
            gates[direction].append((edge, at, _Gate(left)))
        self._gates = {direction: ObjectIndex(own) for direction, own in gates.items()}
        self._edges: dict[tuple[Edge, Direction], list[_Step]] = {}
        self._ends: set[_Step] = set()
        """The last steps of typed routes."""
        self._reached: set[_Step] = set()
        self._queue: deque[_Train] = deque()
        self._degraded: deque[tuple[_Train, Any, Option]] = deque()
        self._failing = False
        self._train: _Train
        self._conditions: Conditions = NO_CONDITIONS

    def begin(self, start: Start) -> None:
        heading, allowed = start.heading, None
        if start.path:
            steps = _linked([step for each in start.path.stretches for step in self._steps(each)])
            self._ends.add(steps[-1])
            step, allowed = steps[0], ways_along([start.path])
        else:
            step = self._step_at(heading)
        first = step.stretch._replace(start=heading.at)
        firm = start.path is not None or heading.track in self._drawn
        footing = _Footing.FIRM if firm else _Footing.STRAIGHT
        for state, conditions in self.model.enter(start):
            trail = _Trail(start, first._replace(end=heading.at), conditions)
            self._queue.append(_Train(step, first, state, allowed, footing, trail))

    def has_reached(self, heading: Heading) -> bool:
        return self._step_at(heading) in self._reached

    def finish(self) -> None:
        queue, degraded, self._failing = self._queue, self._degraded, False
        while queue or degraded:
            if queue:
                self._advance(queue.popleft())
            else:
                self._failing = True
                self._meet(*degraded.popleft())

    def refuted(
        self,
        claim: Property,
        remark: Remark,
        conditions: Conditions = NO_CONDITIONS,
        onward: Path | None = None,
    ) -> None:
        train = self._train
        needed = _Footing.STRAIGHT if claim.local else _Footing.FIRM
        if train.footing < needed:
            remark = without_footing(remark)
        trace_back = partial(_example, self.network, train, (self._conditions, conditions), onward)
        self.proof.add(Refutation(claim, remark, trace_back, self._failing))

    def _advance(self, train: _Train) -> None:
        step, stretch = train.step, train.stretch
        self._train, self._conditions = train, NO_CONDITIONS
        self._reached.add(step)
        state = self.model.run(train.state, stretch, self)
        if state is None:
            return
        heading = Heading(stretch.edge, stretch.end, stretch.direction)
        if isinstance(step.item, _Gate):
            if (left := common(train.ways, step.item.ways)) != frozenset():
                self._go_on(train, state, left, NO_CONDITIONS)
        elif step.item is not None:
            for option in self.model.options(state, step.item, heading):
                if not self._may_meet(step):
                    break
                if option.degraded:
                    self._degraded.append((train, state, option))
                else:
                    self._meet(train, state, option)
        elif step in self._ends or not (step.next or stretch.edge.exits[stretch.direction]):
            self.model.leave(state, heading, self)
        else:
            self._go_on(train, state, train.ways, NO_CONDITIONS)

    def _meet(self, train: _Train, state: Any, option: Option) -> None:
        left = train.ways if option.ways is None else common(train.ways, option.ways)
        if left is not None and not left:
            return
        self._train, self._conditions = train, option.conditions
        edge, _, at, direction, _ = train.stretch
        heading = Heading(edge, at, direction)
        state = self.model.meet(state, train.step.item, option.value, heading, self)
        if state is not None:
            self._go_on(train, state, left, option.conditions)

    def _go_on(self, train: _Train, state: Any, allowed: Ways, conditions: Conditions) -> None:
        step, footing = train.step, train.footing
        if not self._is_new(step, state, allowed, footing):
            return
        trail = _Trail(train.trail, train.stretch, conditions)
        if following := step.next:
            entry = following.stretch.entry
            left = beyond(allowed, entry) if entry else allowed
            self._queue.append(_Train(following, following.stretch, state, left, footing, trail))
            return
        for turn, passage in enumerate(step.stretch.edge.exits[step.stretch.direction]):
            if (left := beyond(allowed, passage)) is None or left:
                first = self._along(passage.onward.edge, passage.onward.direction)[0]
                stretch = first.stretch._replace(entry=passage)
                known = footing
                if footing is not _Footing.FIRM or stretch.track not in self._drawn:
                    known = _Footing.DOUBTFUL if turn else min(footing, _Footing.STRAIGHT)
                self._queue.append(_Train(first, stretch, state, left, known, trail))

    def _is_new(self, step: _Step, state: Any, allowed: Ways, footing: _Footing) -> bool:
        kin = step.seen.setdefault((self.model.kin(state), allowed, footing), [])
        if kin and self.model.is_covered(kin, state):
            return False
        if step.count == MOST_STATES:
            self._give_up(step)
            return False
        kin.append(state)
        step.count += 1
        self.visited += 1
        return True

    def _may_meet(self, step: _Step) -> bool:
        step.meetings += 1
        if step.meetings > MOST_MEETINGS:
            self._reserve -= 1
            if self._reserve < 0:
                self._give_up(step)
                return False
        return True

    def _give_up(self, step: _Step) -> None:
        track = self.network.layout.tracks[step.stretch.track]
        missing = msg("Trains come there in too many different states to follow them all.")
        for claim in self.proof.answers:
            self.proof.not_judged(claim, track, missing, Severity.WARNING)

    def _step_at(self, heading: Heading) -> _Step:
        steps, ahead = self._along(heading.edge, heading.direction), sign(heading.direction)
        index = bisect_left(steps, heading.at * ahead, key=lambda each: each.stretch.end * ahead)
        return steps[min(index, len(steps) - 1)]

    def _along(self, edge: Edge, direction: Direction) -> list[_Step]:
        if (steps := self._edges.get((edge, direction))) is None:
            whole = to_end(
                Heading(edge, edge.low if direction == "rising" else edge.high, direction)
            )
            if FAR in (-edge.low, edge.high):
                whole = self.network.known_part(Path((whole,))).stretches[0]
            steps = self._edges[edge, direction] = _linked(list(self._steps(whole)))
        return steps

    def _steps(self, stretch: Stretch) -> Iterator[_Step]:
        edge, at, end, direction, entry = stretch
        passed = self.model.objects.on_stretch(stretch)
        met = [each for each in passed if self.model.concerns(each.item, direction)]
        if gates := self._gates.get(direction):
            met = sorted([*met, *gates.on_stretch(stretch)], key=lambda each: each.distance)
        ahead = sign(direction)
        for distance, item, _ in met:
            there = stretch.start + ahead * distance
            yield _Step(Stretch(edge, at, there, direction, entry), item)
            at, entry = there, None
        yield _Step(Stretch(edge, at, end, direction, entry))


def _linked(steps: list[_Step]) -> list[_Step]:
    for step, following in pairwise(steps):
        step.next = following
    return steps


def _example(
    network: Network, train: _Train, last: tuple[Conditions, ...], ahead: Path | None
) -> CounterExample:
    stretches, met = [train.stretch], [*reversed(last)]
    trail: _Trail | Start = train.trail
    while isinstance(trail, _Trail):
        stretches.append(trail.stretch)
        met.append(trail.conditions)
        trail = trail.before
    conditions: dict[str, Any] = {}
    for each in reversed(met):
        for key, value in each.items():
            conditions[key] = conditions.get(key, {}) | value if isinstance(value, dict) else value
    if trail.path:
        return CounterExample(trail.path, trail.route, conditions)
    path = [stretches.pop()]
    for stretch in reversed(stretches):
        if stretch.entry:
            path.append(stretch)
        else:
            path[-1] = path[-1]._replace(end=stretch.end)
    way = min(train.ways or [()], key=lambda each: [not passage.straight for passage in each])

    def keeps_to_it(_: int, passage: Passage) -> bool:
        return passage in way or all(passage.source != each.source for each in way)

    run = Path(tuple(path)).then(ahead) if ahead else Path(tuple(path))
    onward = network.known_part(next(ways(run.end, RUN_OUT, allowed=keeps_to_it)))
    return CounterExample(run.then(onward), None, conditions)
