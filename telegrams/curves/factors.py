"""The national values that shape braking curves."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.etcs.telegram import Packet

Steps: TypeAlias = tuple[tuple[float, float], ...]
"""Pairs of a bound and the value that holds above it. The first value holds below its bound too."""

KMH = 3.6

_TRAIN_LENGTHS = (0, 25, 50, 75, 100, 150, *range(200, 2800, 100))
"""Metres, by L_NVKRINT."""
_KV, _TWENTIETH, _SPEED = 0.02, 0.05, 5 / KMH


def step_at(steps: Steps, place: float) -> float:
    return next((value for bound, value in reversed(steps) if bound < place), steps[0][1])


class NationalFactors(NamedTuple):
    """Kv is by speed in m/s, and Kr by train length in metres.

    A passenger train has two sets of Kv, for the two decelerations in `pivots`.
    """

    kv_freight: Steps
    kv_passenger: tuple[Steps, Steps]
    pivots: tuple[float, float]
    kr: Steps
    kt: float
    adhesion: float
    """M_NVAVADH."""
    service_brake: bool
    """Q_NVSBTSMPERM."""
    exact_speed: bool
    """Q_NVINHSMICPERM."""

    def kv(self, passenger: bool, strongest: float) -> Steps:
        """For a train whose highest emergency deceleration is `strongest`."""
        if not passenger:
            return self.kv_freight
        (low, high), (weak, strong) = self.pivots, self.kv_passenger
        if strongest <= low:
            return weak
        share = 1 if strongest >= high else (strongest - low) / (high - low)
        pairs = zip(weak, strong, strict=True)
        return tuple((speed, a + share * (b - a)) for (speed, a), (_, b) in pairs)


def national_factors(given: Mapping[str, int] | None = None) -> NationalFactors:
    """Of raw national values, laid over the defaults."""
    raw = {**DEFAULTS, **(given or {})}
    kv = ((0, raw["M_NVKVINT"] * _KV),)
    return NationalFactors(
        kv_freight=kv,
        kv_passenger=(kv, kv),
        pivots=(0, 0),
        kr=((0, raw["M_NVKRINT"] * _TWENTIETH),),
        kt=raw["M_NVKTINT"] * _TWENTIETH,
        adhesion=raw["M_NVAVADH"] * _TWENTIETH,
        service_brake=bool(raw["Q_NVSBTSMPERM"]),
        exact_speed=bool(raw["Q_NVINHSMICPERM"]),
    )


def factors_in(*packets: Packet) -> NationalFactors:
    """Of packet 3, and of the packet 203 that goes with it in version 1.1."""
    fields = [(n, raw) for each in packets for n, raw in each.fields if isinstance(raw, int)]
    found = national_factors(dict(reversed(fields)))
    sets: dict[int, list[list[float]]] = {}
    steps: list[list[float]] = []
    lengths: list[list[float]] = []
    for name, raw in fields:
        if name == "Q_NVKVINTSET":
            steps = sets[raw] = []
        elif name == "V_NVKVINT":
            steps.append([raw * _SPEED])
        elif name == "M_NVKVINT":
            steps[-1].append(raw * _KV)
        elif name == "L_NVKRINT":
            lengths.append([_TRAIN_LENGTHS[raw]])
        elif name == "M_NVKRINT":
            lengths[-1].append(raw * _TWENTIETH)
    if not lengths:
        return found
    default = national_factors()
    values = dict(fields)
    passenger = sets.get(1)
    return found._replace(
        kv_freight=_column(sets[0], 1) if 0 in sets else default.kv_freight,
        kv_passenger=(_column(passenger, 1), _column(passenger, 2))
        if passenger
        else default.kv_passenger,
        pivots=(values.get("A_NVP12", 0) * _TWENTIETH, values.get("A_NVP23", 0) * _TWENTIETH),
        kr=_column(lengths, 1),
    )


def _column(rows: list[list[float]], index: int) -> Steps:
    return tuple(sorted((row[0], row[index]) for row in rows))
