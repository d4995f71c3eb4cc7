"""Takes each ATC group that the train passes to the part that acts on it."""

from telegrams.atc.meanings import Status, describe, summary
from telegrams.atc.reading import Kind, kind_of
from telegrams.atc.restrictive import Outcome, compare
from telegrams.atc.tables import KILOMETRE_X, PREFIX_X
from telegrams.findings import Severity
from telegrams.messages import Message, joined, msg
from telegrams.simulation.atc.boards import Boards
from telegrams.simulation.atc.signals import Signals
from telegrams.simulation.atc.targets import Aiming, limit_of
from telegrams.simulation.journey import Journey, expected
from telegrams.simulation.trackside import Station, words_of

_LANDSLIDE = "atc landslide"


class AtcTrain:
    def __init__(self, journey: Journey) -> None:
        self.journey = journey
        self.aiming = Aiming(journey)
        self.signals = Signals(journey, self.aiming)
        self.boards = Boards(journey, self.aiming)
        self.active = False

    def follow_mode(self) -> None:
        """ATC supervises in mode SN only, and takes over a train that keeps its first limits."""
        motion = self.journey.motion
        was, self.active = self.active, self.journey.mode == "SN"
        if self.active and not was:
            self.signals.begin()
            motion.speed = min(motion.speed, motion.permitted)
        elif was and not self.active:
            self.signals.end()
            motion.lift_all("atc")

    def read(self, station: Station) -> None:
        journey, words, reading = self.journey, words_of(station.sent), station.reading
        if not self.active:
            message = msg("ATC groups are read only in level NTC, and not in shunting.")
            journey.not_judged(None, message)
        elif not words:
            journey.log("group", msg("No balise answers."), station)
        elif station.facing:
            raw = " ".join(f"{name}({words[name]})" for name in describe(words))
            journey.log("group", joined([raw, summary(words).text], ": "), station)
            self._judge_fault(station)
            self._refuse_errors(station)
            self._name_unknowns(station)
            self._act(station)
        else:
            two_way = "B" in words and kind_of(words["B"]) is not Kind.OTHER
            said = describe(words)["B"].text if two_way else msg("For the other direction.")
            journey.log("group", said, station)
            if len(words) < 2 or (two_way and "B" in reading.balise_errors):
                self._refuse_errors(station)
            if reading.opposite:
                self.boards.read(station, kind_of(words["B"]), reading.opposite)
            elif two_way:
                self._name_unknowns(station)

    def _act(self, station: Station) -> None:
        journey, reading = self.journey, station.reading
        if reading.kind is Kind.SIGNAL:
            self.signals.read(station)
        elif reading.increase:
            self.signals.raise_to(station, reading.increase)
        elif reading.board:
            self.boards.read(station, reading.kind, reading.board)
        elif reading.stop:
            journey.stop("braked", station, msg("The landslide warning brakes the train."))
        elif reading.distant:
            limit = limit_of(journey, station, reading.distant)
            if target := self.aiming.target(station, limit):
                self.aiming.judge_target(station, target)
                journey.motion.impose(_LANDSLIDE, target)

    def _judge_fault(self, station: Station) -> None:
        if station.fault is None or station.dead:
            return
        verdict = compare(words_of(station.healthy), words_of(station.sent))
        if verdict.outcome is Outcome.UNSAFE:
            message = msg(
                "With the fault, the group is less restrictive than without it. {reason}",
                reason=verdict.reason,
            )
            self.journey.report("BV/coder-fault", Severity.WARNING, station, message)

    def _refuse_errors(self, station: Station) -> None:
        if station.facing and station.reading.stop:
            return
        if cause := _balise_error(station):
            self.journey.report("BV/balise-error", expected(station), station, cause)
            self.journey.stop("braked", station, msg("The balise error brakes the train."))

    def _name_unknowns(self, station: Station) -> None:
        """What a P balise means at a signal or a PT board is told where the train acts on it."""
        words, reading = words_of(station.sent), station.reading
        told = reading.kind is Kind.SIGNAL or (reading.board and reading.board.category == "PT")
        for name, meaning in describe(words).items():
            spared = (told and words[name].x == PREFIX_X) or (name == "A" and reading.board)
            if meaning.status is Status.UNKNOWN and not spared:
                message = msg(
                    "The meaning of {name}({words}) is not fully known, and the train ignores "
                    "what it cannot read.",
                    name=name,
                    words=str(words[name]),
                )
                self.journey.not_judged(station, message, Severity.WARNING)


def _balise_error(station: Station) -> Message | None:
    if names := station.reading.balise_errors:
        return msg("The words of balise {names} give a balise error.", names=names)
    first = words_of(station.sent).get("A")
    if first is None or (len(station.sent) < 2 and first.x != KILOMETRE_X):
        return msg("Balise error: a group needs its A balise and at least one more.")
    if "C" in station.sent and "B" not in station.sent:
        return msg("Balise error: the C balise has no B balise before it.")
    return None
