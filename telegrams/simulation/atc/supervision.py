"""Lays the limits of the ATC train on the motion of a run."""

from math import inf

from telegrams.atc.reading import read
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup
from telegrams.proof.atc import onboard
from telegrams.proof.atc.onboard import ALWAYS, LIKELY, AtcTrainState
from telegrams.simulation.course import KMH
from telegrams.simulation.journey import Journey, figure
from telegrams.simulation.motion import MARGIN, MotionLimit
from telegrams.simulation.trackside import Station, words_of

_PREFIX, _SIGHT = "atc ", "atc sight"


class Supervision:
    def __init__(self, journey: Journey) -> None:
        self.journey, self.motion = journey, journey.motion
        self._laid: dict[str, MotionLimit] = {}
        self._raises: tuple[onboard.SupervisedLimit, ...] = ()

    def follow(self, state: AtcTrainState | None, here: int) -> None:
        """`here` is the train's place in millimetres along the route."""
        wanted = self._limits(state, here) if state and not state.asleep else {}
        self.motion.lift(*[key for key in self._laid if key not in wanted])
        for key, limit in wanted.items():
            if self._laid.get(key) != limit:
                self.motion.impose(key, limit)
        self._laid = wanted
        self.motion.keeps_line_speed = state is None or state.asleep
        self._log_raise(state)

    def _limits(self, state: AtcTrainState, here: int) -> dict[str, MotionLimit]:
        found = {}
        for each in state.limits:
            if (speed := each.speeds[LIKELY]) != inf:
                group = each.source.group.label if each.source else None
                found[f"{_PREFIX}{each.kind} {each.category} {group}"] = MotionLimit(
                    speed / KMH,
                    state.runner.brakes(each.gradient),
                    group,
                    0 if each.start == ALWAYS else (here + each.start - state.at) / 1000,
                    release=each.release / KMH,
                )
        if sight := self._by_sight(state, here, list(found.values())):
            found[_SIGHT] = sight
        return found

    def _by_sight(
        self, state: AtcTrainState, here: int, limits: list[MotionLimit]
    ) -> MotionLimit | None:
        """The driver stops at a signal from the release speed, and heeds the warning that an
        entering train has had."""
        ahead = (e for e in self.journey.stations if e.is_atc and e.facing and e.reading.main)
        passed = 0.0005 if state.latest or state.told else -0.0005
        main = next((each for each in ahead if each.distance >= here / 1000 + passed), None)
        if main is None or main.reading.main is None:
            return None
        limit = MotionLimit(
            (main.reading.main.kmh or 0) / KMH, state.runner.brakes(None), main.label, main.distance
        )
        if state.warned:
            return None if main.tampered or self._has_distant(here, main) else limit
        for each in limits if main.reading.stop else ():
            if each.release and each.at(main.distance) <= each.release + MARGIN:
                return MotionLimit(0, each.brakes, main.label, main.distance, by_sight=True)
        return None

    def _has_distant(self, here: int, main: Station) -> bool:
        """Whether the run passes a distant signal of its own before the main signal."""
        return any(
            here <= 1000 * each.distance < 1000 * main.distance
            and each.facing
            and isinstance(each.group, AtcGroup)
            and each.group.kind != "RFsi"
            and read(words_of(each.healthy)).distant
            for each in self.journey.stations
        )

    def _log_raise(self, state: AtcTrainState | None) -> None:
        main = state.limit("main") if state else None
        for each in self._raises:
            if main and each.source and (main.source, main.speeds) == (each.source, each.speeds):
                message = msg(
                    "The main speed rises to {speed} km/h.", speed=figure(main.speeds[LIKELY])
                )
                self.journey.log("raising", message, each.source.group.label)
        self._raises = state.raises if state else ()
