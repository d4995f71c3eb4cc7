"""What a plan holds for proposals: the figures that they place by, and what they have made."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from telegrams.plan.values import Flag, Name, Part, ShortName, Whole

System: TypeAlias = Literal["atc", "etcs"]


class Proposed(Part):
    """Kept by the proposal, not typed. A value that no longer has its mark is the designer's."""

    system: System = "atc"
    duty: ShortName | None = Field(None, description="What the object was proposed as.")
    of: Name | None = Field(None, description="The signal, crossing or place that calls for it.")
    made: Flag = Field(True, description="False if only some values of a typed object were given.")
    marks: dict[ShortName, ShortName] = Field(
        default_factory=dict, description="By path, a short hash of each value as it was proposed."
    )


class Placing(Part):
    """The figures that proposals place and equip groups by. None of them is Trafikverket's."""

    signal_seconds: Whole = Field(8, description="Running time before braking for a signal.")
    board_seconds: Whole = Field(13, description="Running time before braking for a board.")
    distant_distance: Whole = Field(800, description="Least metres from distant to main signal.")
    distant_speed: Annotated[Whole, Field(ge=40)] = Field(
        130, description="Km/h that a faster train can come down to by the distant signal."
    )
    second_warning_drop: Whole = Field(40, description="Km/h of reduction that is warned twice.")
    second_warning_distance: Annotated[Whole, Field(ge=20)] = Field(
        100, description="Metres between the two warnings."
    )
    crossing_margin: Whole = Field(
        150, description="Metres before a level crossing at which its warning aims."
    )
    gradient_from: Whole = Field(5, description="Per mille of fall that calls for a C balise.")
    linking_percent: Whole = Field(20, description="Linking tolerance: per cent of the distance.")
    linking_margin: Whole = Field(100, description="Linking tolerance: metres added to that.")
    group_spacing: Annotated[Whole, Field(ge=11, le=100)] = Field(
        12, description="Least metres between the balises of two ATC groups."
    )
    position_spacing: Annotated[Whole, Field(ge=50)] = Field(
        1000, description="Most metres between two Eurobalise groups along a track."
    )
