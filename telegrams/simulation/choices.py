"""What a case can choose along one route. It is read from the design, so no file is needed."""

from dataclasses import dataclass
from functools import cached_property

from telegrams.atc.words import ErrorCode
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design
from telegrams.plan.track import Route
from telegrams.simulation.case import Case, Level
from telegrams.simulation.course import Course, CoursePlace
from telegrams.simulation.scope import standard_level
from telegrams.simulation.staging import stage
from telegrams.simulation.trackside import Programme


@dataclass(frozen=True)
class Choice(CoursePlace):
    programme: Programme

    @property
    def aspects(self) -> list[str]:
        """Empty unless the group is switchable."""
        return list(self.programme.rows)


class Choices:
    """Refuses a route that cannot be driven."""

    def __init__(self, design: Design, route: Route) -> None:
        self.plan = design.plan
        self.route = route
        self.course = Course(design.layout, route)
        codings = {id(coding.group): coding for coding in design.codings}
        places = filter(None, (*self.course.places, self.course.behind))
        self._programmes = {id(p.group): _programme(codings.get(id(p.group))) for p in places}

    @cached_property
    def groups(self) -> list[Choice]:
        """In running order. A group that is passed twice counts once."""
        found: dict[str, Choice] = {}
        for place in self.course.places:
            programme = self._programmes[id(place.group)]
            choice = Choice(place.distance, place.group, place.facing, programme)
            found.setdefault(place.group.label, choice)
        return list(found.values())

    @property
    def faults(self) -> dict[str, list[ErrorCode]]:
        """By coder. An interlocking can only lose contact."""
        coders = self.course.layout.coders
        driving = (coders.get(each.group.coder or "") for each in self.groups)
        return {
            c.name: list(ErrorCode) if c.has_inputs else [ErrorCode.DEFAULT] for c in driving if c
        }

    @property
    def level(self) -> Level:
        """The one that the standard scope starts in."""
        return standard_level(self.course.layout, self.route)

    def require_runnable(self, case: Case) -> None:
        stage(case, self.course, self._programmes)


def _programme(coding: AnyCoding | None) -> Programme:
    if coding is None:
        return Programme()
    return Programme(balises=list(coding.channels), emissions=list(coding.emissions))
