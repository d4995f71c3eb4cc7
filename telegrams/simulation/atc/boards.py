"""Speed boards, and the boards that warn of them."""

from telegrams.atc.reading import Board, Kind, Speed
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.plan.trains import CURVE_EXCESS
from telegrams.simulation.atc.signals import judge_arrival
from telegrams.simulation.atc.targets import SAME_TARGET, Aiming, limit_of
from telegrams.simulation.course import KMH
from telegrams.simulation.journey import Journey, figure, kmh
from telegrams.simulation.motion import MARGIN, Limit
from telegrams.simulation.trackside import Station

_BOARD, _WARNING = "atc board ", "atc warning "


class Boards:
    def __init__(self, journey: Journey, aiming: Aiming) -> None:
        self.journey = journey
        self.motion = journey.motion
        self.aiming = aiming

    def read(self, station: Station, kind: Kind, board: Board) -> None:
        speed, category = board.speed, board.category
        if speed is None or (category == "PT" and not self.journey.train.pt):
            return
        if speed.kmh is None:
            message = msg("The speed scale of level crossings is not known, so no curve is drawn.")
            self.journey.not_judged(station, message, Severity.WARNING)
        elif kind is Kind.BOARD:
            self._board(station, category, self._limit(station, category, speed))
        elif not station.facing:
            message = msg("The group warns this direction, but has no distance for it.")
            self.journey.not_judged(station, message, Severity.WARNING)
        elif target := self.aiming.target(station, self._limit(station, category, speed)):
            self.aiming.judge_target(station, target)
            self.motion.impose(f"{_WARNING}{category} {station.distance}", target)

    def _limit(self, station: Station, category: str, speed: Speed) -> Limit:
        if category == "PT":
            message = msg("The P balise's choice of trains is not known; every PT train obeys it.")
            self.journey.not_judged(station, message)
        excess = CURVE_EXCESS[self.journey.train.category] if category.startswith("K") else 0
        return limit_of(self.journey, station, speed, excess)

    def _board(self, station: Station, category: str, limit: Limit) -> None:
        """A board for all trains ends every earlier one; any other ends those of its kind."""
        judge_arrival(self.journey, station, limit)
        kind = category[:1]
        reached = [
            key
            for key, each in self.motion.limits.items()
            if key.startswith(_WARNING + kind) and each.start <= station.distance + SAME_TARGET
        ]
        self.motion.lift(*reached)
        self.motion.lift_all(_BOARD + kind)
        self.motion.impose(_BOARD + kind, limit)
        line = self.journey.course.speeds.at(station.distance)
        if not category and line is not None and limit.speed > line / KMH + MARGIN:
            message = msg(
                "The board gives {speed} km/h, but the line speed is {line} km/h.",
                speed=kmh(limit.speed),
                line=figure(line, 1),
            )
            self.journey.report("BV/board", Severity.WARNING, station, message)
