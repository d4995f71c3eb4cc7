"""What a simulation gives. All of it goes to JSON and back, and is in no language until shown.

Distances are metres from the start of the route, and speeds are km/h.
"""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, GetPydanticSchema
from pydantic_core import core_schema

from telegrams.derive.etcs.aspects import aspect_title
from telegrams.findings import Finding, Severity
from telegrams.messages import Message, msg
from telegrams.plan.track import Train
from telegrams.rules.engine import has_errors
from telegrams.simulation.case import Case

Result: TypeAlias = Literal["completed", "tripped", "braked"]


def _message(data: Any) -> Message:
    return data if isinstance(data, Message) else Message.from_json(data)


def _finding(data: Any) -> Finding:
    return data if isinstance(data, Finding) else Finding.from_json(data)


def _by(read: Callable[[Any], Any], write: Callable[[Any], Any]) -> GetPydanticSchema:
    """Keeps pydantic from looking into a message, whose type refers to itself."""
    schema = core_schema.no_info_plain_validator_function(
        read, serialization=core_schema.plain_serializer_function_ser_schema(write)
    )
    return GetPydanticSchema(lambda *_: dict(schema))


_Message = Annotated[Message, _by(_message, Message.to_json)]
_Finding = Annotated[Finding, _by(_finding, Finding.to_json)]


class StoredResult(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls.model_validate(data)


class Event(StoredResult):
    """`level` and `mode` are those after the event. A finding is an event with a severity."""

    kind: str
    distance: float
    km: str
    seconds: float
    speed: float
    level: str
    mode: str
    group: str | None
    message: _Message
    severity: Severity | None = None

    def data(self) -> dict[str, Any]:
        return self.to_json() | {"message": str(self.message)}


class Curve(StoredResult):
    """A braking curve, as distance and speed, for as long as it was supervised.

    Under the ETCS curves, a target has one for each `limit`: indication, permitted speed and
    emergency brake intervention.
    """

    group: str
    points: tuple[tuple[float, float], ...]
    limit: Literal["I", "P", "EBI"] | None = None


class Mark(StoredResult):
    """A group on the route, reached or not. `facing` is true if it is met in its own direction."""

    distance: float
    group: str
    system: Literal["ATC", "ETCS"]
    facing: bool
    state: str

    @property
    def aspect(self) -> Message | str:
        """The state, for the reader."""
        return aspect_title(self.state) if self.system == "ETCS" else self.state


class Trace(StoredResult):
    """Straight lines between the points give the chart."""

    points: tuple[tuple[float, float, float], ...]
    """Distance, speed and supervised speed."""
    line_speeds: tuple[tuple[float, float, float], ...]
    """From, to and the speed that the track and the points permit the train."""
    curves: tuple[Curve, ...]
    groups: tuple[Mark, ...]
    states: tuple[tuple[float, str, str], ...]
    """Distance, level and mode. Each holds until the next."""


class Run(StoredResult):
    case: Case
    train: Train
    result: Result
    stopped_at: str | None
    level: str
    mode: str
    session: bool
    rbc: str | None
    length: float
    """Of the route."""
    findings: tuple[_Finding, ...]
    events: tuple[Event, ...]
    trace: Trace
    track_file: str

    @property
    def has_errors(self) -> bool:
        return has_errors(self.findings)

    @property
    def outcome(self) -> Message:
        place = self.stopped_at or self.events[-1].km
        return {
            "completed": msg("completed"),
            "tripped": msg("tripped at {place}", place=place),
            "braked": msg("braked to a stop at {place}", place=place),
        }[self.result]


class Refused(StoredResult):
    """A case that could not be run."""

    case: Case
    reason: _Message


class Simulation(StoredResult):
    plan_hash: str
    findings: tuple[_Finding, ...]
    """The plan's error findings, and its word on national rules."""
    gaps: tuple[_Message, ...]
    """Where the runs fall short of the scope of K161189 and K161196."""
    runs: tuple[Run, ...]
    refused: tuple[Refused, ...]
    proof: tuple[_Finding, ...] = ()
    """The plan's findings on how much was proven, and on what is missing."""

    @property
    def has_errors(self) -> bool:
        return has_errors(self.findings) or any(run.has_errors for run in self.runs)
