"""What the designer says about the train routes that the layout gives."""

from typing import ClassVar, Literal, TypeAlias

from pydantic import Field

from telegrams.plan.topology import Hand
from telegrams.plan.track import Named
from telegrams.plan.values import Name, Part, Text

Half: TypeAlias = Literal["a", "b"]
"""Of a slip: "a" is the half towards falling km on its first track."""


class Via(Part):
    """Points or a slip, with the leg that is used, named as seen when facing."""

    points: Name
    leg: Hand
    half: Half | None = None


class RouteChoice(Part):
    """Every train route with these ends that uses all of `via`."""

    entry: Name | None = Field(None, description="A signal point; absent at an end of the layout.")
    exit: Name | None = Field(None, description="A signal point; absent at an end of the layout.")
    via: tuple[Via, ...] = ()


class ForbiddenRoute(Named):
    """A route that the interlocking is not to have."""

    section: ClassVar[str] = "forbidden_routes"

    route: RouteChoice
    reason: Text | None = None


class SimultaneousRoutes(Named):
    """Two routes that must be possible at once, as for samtidig infart."""

    section: ClassVar[str] = "simultaneous_routes"

    first: RouteChoice
    second: RouteChoice
