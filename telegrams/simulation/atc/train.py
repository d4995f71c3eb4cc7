"""Steps the proof's ATC train along one run, and moves the simulated train as that allows."""

from telegrams.atc.meanings import Status, describe, summary
from telegrams.atc.reading import MessageKind, kind_of
from telegrams.atc.restrictive import Restrictiveness, compare
from telegrams.derive.belonging import SIGNAL_PAST_GROUP
from telegrams.findings import Severity
from telegrams.messages import joined, msg
from telegrams.network.graph import Heading
from telegrams.plan.atc import AtcGroup
from telegrams.proof.atc.entering import entered
from telegrams.proof.atc.onboard import NEVER, AtcTrainState, Runner
from telegrams.proof.atc.shown_telegrams import Showing, balise_error
from telegrams.simulation.aspects import model_of
from telegrams.simulation.atc.judge import RunJudge
from telegrams.simulation.atc.supervision import Supervision
from telegrams.simulation.journey import Journey, expected, kmh
from telegrams.simulation.motion import STANDING
from telegrams.simulation.trackside import Station, words_of


class AtcTrain:
    def __init__(self, journey: Journey) -> None:
        self.journey = journey
        self.model = model_of(journey.course.network)
        self.judge = RunJudge(journey)
        self.supervision = Supervision(journey)
        self.state: AtcTrainState | None = None
        self._stepped = 0
        """Millimetres along the route."""
        self._awaited: set[int] = set()
        self._scheduled = False

    @property
    def active(self) -> bool:
        return self.state is not None

    def follow_mode(self) -> None:
        """ATC supervises in mode SN only, and takes over a train that keeps its first limits."""
        journey, motion = self.journey, self.journey.motion
        if journey.mode != "SN":
            self.end()
            self.supervision.follow(None, 0)
        elif self.state is None:
            self._stepped, runner = self._here, Runner(journey.train)
            if self._stepped:
                self._become(entered(self.model.around, runner, self._heading, None))
            else:
                self._become(self.model.begin(runner, self._heading, journey.course.path))
            motion.speed = min(motion.speed, motion.permitted)
            self._schedule()

    def end(self) -> None:
        """Where ATC supervision ends, say what was still awaited."""
        if self.state is not None and self.journey.result == "completed":
            self._run()
            self.judge.name_awaited(self.state)
        self.state = None

    def read(self, station: Station) -> None:
        journey, words, reading = self.journey, words_of(station.sent), station.reading
        if self.state is None:
            message = msg("ATC groups are read only in level NTC, and not in shunting.")
            journey.not_judged(None, message)
            return
        self._step()
        self.judge.excused |= bool(station.dead)
        if not words:
            journey.log("group", msg("No balise answers."), station)
        elif station.facing:
            raw = " ".join(f"{name}({words[name]})" for name in describe(words))
            journey.log("group", joined([raw, summary(words).text], ": "), station)
            self._judge_fault(station)
            if not reading.stop:
                self._refuse_errors(station)
            self._name_unknowns(station)
            self._meet(station)
        else:
            two_way = "B" in words and kind_of(words["B"]) is not MessageKind.OTHER
            said = describe(words)["B"].text if two_way else msg("For the other direction.")
            journey.log("group", said, station)
            if len(words) < 2 or (two_way and "B" in reading.balise_errors):
                self._refuse_errors(station)
            if reading.opposite:
                self._meet(station)
            elif two_way:
                self._name_unknowns(station)

    @property
    def _here(self) -> int:
        return min(round(self.journey.here * 1000), self.journey.course.path.length)

    @property
    def _heading(self) -> Heading:
        return self.journey.course.path.heading_at(self._here)

    def _schedule(self) -> None:
        """A step just past each change of the track's speed logs an overspeed where it begins."""
        journey, course = self.journey, self.journey.course
        if not self._scheduled and course.layout.plan.atc_groups:
            self._scheduled = True
            for piece in course.network.profiles.speeds(course.path, journey.train.category):
                self._await(piece.start)

    def _await(self, at: int) -> None:
        if at >= self._stepped and at not in self._awaited:
            self._awaited.add(at)
            self.journey.at((at + 1) / 1000, self._step, last=True)

    def _become(self, state: AtcTrainState) -> None:
        self.state = state
        self.supervision.follow(state, self._stepped)
        if state.latest:
            self._await(self._stepped)
        if state.due != NEVER:
            self._await(self._stepped + state.due - state.at)

    def _run(self) -> None:
        start, self._stepped = self._stepped, max(self._here, self._stepped)
        path = self.journey.course.path
        for stretch in path.part(start, self._stepped).stretches if start < self._stepped else ():
            assert self.state is not None
            self.state = self.model.run(self.state, stretch, self.judge)

    def _step(self) -> None:
        if self.state is None:
            return
        self._run()
        self._become(self.state)
        if group := self.judge.missed_link:
            self.journey.stop("braked", group, msg("The missed link brakes the train."))

    def _meet(self, station: Station) -> None:
        assert self.state is not None
        assert isinstance(station.group, AtcGroup)
        if station.facing and station.reading.stop and station.tampered:
            self._stop(station)
        shown = self._showing(station, station.group)
        heading = self.model.network.heading(station.group)
        assert heading is not None
        heading = heading if station.facing else heading.turned()
        if state := self.model.meet(self.state, station.group, shown, heading, self.judge):
            self._become(state)
        else:
            self._stop(station)

    def _showing(self, station: Station, group: AtcGroup) -> Showing:
        """The row stands for what the plan says. What it sends comes from the files."""
        rows = self.model.around.showings(group)
        row = next((each for each in rows if each.aspect == station.row), rows[0])
        alone = next((each.name for each in group.balises if each.name in station.lost), None)
        return row.sending(words_of(station.sent), station.fault, alone)

    def _stop(self, station: Station) -> None:
        journey, speed = self.journey, self.journey.motion.speed
        self.state = None
        if station.reading.kind is not MessageKind.SIGNAL:
            journey.stop("braked", station, msg("The landslide warning brakes the train."))
        if speed > STANDING:
            passed = msg("The train passes stop at {speed} km/h.", speed=kmh(speed))
            journey.stop("tripped", station, passed)
        stops = msg("The train stops at the signal.")
        if journey.course.length - station.distance <= SIGNAL_PAST_GROUP:
            journey.stop("completed", None, stops)
        journey.stop("braked", station, stops)

    def _judge_fault(self, station: Station) -> None:
        if station.fault is None or station.dead:
            return
        verdict = compare(words_of(station.healthy), words_of(station.sent))
        if verdict.outcome is Restrictiveness.UNSAFE:
            message = msg(
                "With the fault, the group is less restrictive than without it. {reason}",
                reason=verdict.reason,
            )
            self.journey.report("BV/coder-fault", Severity.WARNING, station, message)

    def _refuse_errors(self, station: Station) -> None:
        assert isinstance(station.group, AtcGroup)
        if cause := balise_error(station.group, words_of(station.sent), station.reading):
            self.journey.report("BV/balise-error", expected(station), station, cause)
            self.journey.stop("braked", station, msg("The balise error brakes the train."))

    def _name_unknowns(self, station: Station) -> None:
        words = words_of(station.sent)
        if station.reading.kind is MessageKind.CROSSING and station.reading.braking:
            message = msg("The speed scale of level crossings is not known, so no curve is drawn.")
            self.journey.not_judged(station, message, Severity.WARNING)
        for name, meaning in describe(words).items():
            board = station.reading.board
            told = board and (name == "A" or (name == "P" and board.category == "PT"))
            if meaning.status is Status.UNKNOWN and not told:
                message = msg(
                    "The meaning of {name}({words}) is not fully known, and the train ignores "
                    "what it cannot read.",
                    name=name,
                    words=str(words[name]),
                )
                self.journey.not_judged(station, message, Severity.WARNING)
