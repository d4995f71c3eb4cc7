"""Has the run keep the speeds that the ETCS train has on board, with their braking curves."""

from dataclasses import replace
from itertools import pairwise

from telegrams.curves.factors import factors_in
from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.proof.etcs.braking import BrakingApproach
from telegrams.proof.etcs.line_facts import LineFacts
from telegrams.proof.etcs.state import METRE, OnBoard, SpeedLimit
from telegrams.proof.etcs.track_data import SPEED_UNIT
from telegrams.simulation.course import KMH, CoursePiece
from telegrams.simulation.journey import Journey
from telegrams.simulation.motion import MotionLimit

_CEILINGS = {"SH": "V_NVSHUNT", "SR": "V_NVSTFF", "UN": "V_NVUNFIT"}
_MODE, _LINE, _RBC = "etcs mode", "etcs line ", "RBC"
_PROFILE = 27


class Speeds:
    def __init__(self, journey: Journey, line: LineFacts) -> None:
        self.journey, self.motion, self.line = journey, journey.motion, line
        self._keys: dict[SpeedLimit, str] = {}
        self._count = 0
        self._ceiling: int | None = None
        self._by_radio = False

    def follow(self, train: OnBoard) -> None:
        self._follow_mode(train)
        for gone in [each for each in self._keys if each not in train.limits]:
            self.motion.lift(self._keys.pop(gone))
        for new in (each for each in train.limits if each not in self._keys):
            self._count += 1
            self._keys[new] = f"etcs limit {self._count}"
            piece = CoursePiece(new.at / METRE, new.end / METRE, new.speed)
            limit = self._limit(train, piece, new.heard.group.label, new.beyond / METRE)
            self.motion.impose(self._keys[new], replace(limit, profile=new.packet == _PROFILE))
        if train.by_radio != self._by_radio:
            self._by_radio = train.by_radio
            self._follow_rbc(train)

    def _follow_mode(self, train: OnBoard) -> None:
        """The driver is taken to enter a mode at no more than its ceiling."""
        raw = None
        if name := _CEILINGS.get(train.shown_mode):
            raw = train.values[0].value(name) if train.values else DEFAULTS[name]
        if raw != self._ceiling:
            self._ceiling = raw
            self.motion.lift(_MODE)
            if raw is not None:
                ceiling = self.journey.limit(raw * SPEED_UNIT)
                self.motion.impose(_MODE, ceiling)
                self.motion.speed = min(self.motion.speed, ceiling.speed)

    def _follow_rbc(self, train: OnBoard) -> None:
        """The RBC is taken to send the line speeds, which a train with brake data is held to."""
        self.motion.lift_all(_LINE)
        for before, piece in pairwise(self.journey.course.speeds.pieces if train.by_radio else ()):
            if piece.value < before.value and piece.start > self.journey.here:
                limit = self._limit(train, piece, _RBC)
                if limit.approach and limit.approach.curves:
                    self.motion.impose(f"{_LINE}{piece.start}", limit)

    def _limit(
        self, train: OnBoard, piece: CoursePiece, source: str, beyond: float = 0
    ) -> MotionLimit:
        """On the gradients of packet 21 if the train has any, and else on the track's."""
        slopes = self.journey.course.gradients.pieces
        if train.gradients:
            places = [each.at / METRE for each in train.gradients]
            ends = [*places[1:], max(piece.start, places[-1])]
            slopes = list(
                map(CoursePiece, places, ends, (each.per_mille for each in train.gradients))
            )
        factors = factors_in(*train.values) if train.values else self.line.factors
        towards = [(piece.start - a, piece.start - b, value) for a, b, value in slopes]
        approach = BrakingApproach(self.journey.train, factors, piece.value / KMH, towards, beyond)
        return MotionLimit(
            piece.value / KMH,
            self.motion.brakes(),
            source,
            piece.start,
            piece.end,
            approach=approach,
            reach=approach.distance(self.motion.top_speed, "indication"),
        )
