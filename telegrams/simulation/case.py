"""What to simulate. A case names objects of the plan, and is stored as `case.data()`."""

from collections.abc import Iterator
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from telegrams.atc.words import ErrorCode
from telegrams.messages import Message, joined, msg
from telegrams.plan.track import Leg, Train
from telegrams.plan.values import Flag, Name, Part, ShortName, Whole

Mode: TypeAlias = Literal["FS", "SR", "SH"]
Level: TypeAlias = Literal["NTC", "L0", "L1", "L2", "L3"]


class Case(Part):
    route: Name
    legs: tuple[Leg, ...] = Field((), description="Driven in place of a route of the plan.")
    train: Name | None = Field(None, description="The fastest when absent.")
    mode: Mode = "FS"
    level: Level = Field("NTC", description="At the start.")
    aspects: dict[Name, Name] = Field(default_factory=dict, description="Laid over the route's.")
    faults: dict[Name, Annotated[Whole, Field(ge=1, le=5)]] = Field(
        default_factory=dict, description="By coder, the error code K."
    )
    cut_off: tuple[Name, ...] = Field((), description="Coders; the same as fault 5.")
    faults_from: Name | None = Field(None, description="The group at which the faults begin.")
    lost: dict[Name, tuple[ShortName, ...]] = Field(
        default_factory=dict,
        description="By group, the balises that have no contact with the coder.",
    )
    dead: dict[Name, tuple[ShortName, ...]] = Field(
        default_factory=dict, description="By group, the balises that send nothing."
    )
    override: tuple[Name, ...] = Field((), description="Groups passed with override.")
    balise_list: tuple[Name, ...] | None = Field(None, description="From the RBC, in SR or SH.")
    shunting_area: Name | None = Field(None, description="Gives the balise list in SH.")
    route_list: Flag = Field(False, description="The route gives the balise list in SR.")
    registered: Flag = Field(True, description="The train starts on the plan's radio network.")
    radio: Flag = Field(True, description="False for a train that can open no session.")
    covers: dict[Name, Literal["laid", "lifted"]] = Field(
        default_factory=dict, description="By cover: on board from the start, or out of use."
    )

    @property
    def coder_faults(self) -> dict[str, ErrorCode]:
        faults = {coder: ErrorCode(code) for coder, code in self.faults.items()}
        return faults | dict.fromkeys(self.cut_off, ErrorCode.DEFAULT)

    @property
    def conditions(self) -> Message:
        """All but the route and the train, in words."""
        return joined(self._conditions(), "; ")

    def _failures(self) -> Iterator[Message]:
        for coder, fault in sorted(self.coder_faults.items()):
            yield joined([coder, fault.label], ": ")
        if self.faults_from:
            yield msg("the faults begin at {group}", group=self.faults_from)
        for group, balises in sorted(self.lost.items()):
            yield msg("no contact in {group}: {balises}", group=group, balises=balises)
        for group, balises in sorted(self.dead.items()):
            yield msg("dead in {group}: {balises}", group=group, balises=balises)

    def _conditions(self) -> Iterator[Message]:
        yield msg("mode {mode} from level {level}", mode=self.mode, level=self.level)
        for group, aspect in sorted(self.aspects.items()):
            yield msg("{group} shows “{aspect}”", group=group, aspect=aspect)
        yield from self._failures()
        if self.override:
            yield msg("override at {groups}", groups=self.override)
        if self.balise_list is not None:
            yield msg("balise list [{groups}]", groups=self.balise_list)
        if self.shunting_area:
            yield msg("the balise list of {area}", area=self.shunting_area)
        if self.route_list:
            yield msg("the route's balise list")
        if not self.registered:
            yield msg("not registered on the radio network")
        if not self.radio:
            yield msg("no radio")
        for cover, state in sorted(self.covers.items()):
            if state == "laid":
                yield msg("cover {cover} on board", cover=cover)
            else:
                yield msg("cover {cover} out of use", cover=cover)


def train_text(train: Train) -> Message:
    figures = msg(
        "{name}: {length} m, {speed} km/h, braking {braking} m/s² after {delay} s, "
        "category {category}",
        name=train.name,
        length=train.length,
        speed=train.top_speed,
        braking=train.braking,
        delay=train.delay,
        category=train.category + (", PT" if train.pt else ""),
    )
    if train.acceleration is None:
        return figures
    return joined([figures, msg("acceleration {value} m/s²", value=train.acceleration)])
