"""The requests that edit the layout. They hold the plan's values, and are read as it is."""

from pydantic import Field

from telegrams.network.editing.connecting import MeetingAnswers
from telegrams.plan.values import Address, Flag, Name, Part


class LayoutEdit(Part):
    preview: Flag = Field(False, description="Answer with what would change, and store nothing.")


class SplitTrack(LayoutEdit):
    track: Name
    km: Address
    new_name: Name = Field(description="Of the part above `km`.")
    join_name: Name | None = Field(None, description="After the two tracks, when absent.")


class MovePoints(LayoutEdit):
    points: Name = Field(description="Their place and name.")
    km: Address = Field(description="Of the toe.")


class ConnectMeetings(LayoutEdit, MeetingAnswers):
    pass
