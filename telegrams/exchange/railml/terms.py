"""The words that writing and reading share."""

from telegrams.messages import msg
from telegrams.plan.topology import End, Hand
from telegrams.plan.values import Direction

NAMESPACE = "https://www.railml.org/schemas/3.2"

MILEAGE: dict[Direction, str] = {"rising": "nominal", "falling": "reverse"}
"""mileageDirection."""
ALONG: dict[Direction, str] = {"rising": "normal", "falling": "reverse"}
"""applicationDirection, on a net element that runs towards rising km."""
EMPTY = "odometryPurposeOnly"
"""The functionalType of a group that sends only the header and packet 255."""

# Designator registers for what railML has no field for. The underscore marks them as unofficial.
TYPE = "_BalisverkType"
PLACE = "_BalisverkPlace"
SERIAL = "_BalisverkSerial"
NAME = "_BalisverkName"
UP = "_BalisverkUpDirection"
ENDS: dict[End, str] = {"from": "_BalisverkFrom", "to": "_BalisverkTo"}
"""The km of a track's ends. On a track with `UP`, an end without its entry is unknown."""
STEPS = "_BalisverkSteps"
"""A track's `STEP_KEYS` as the plan words them, in JSON."""
STEP_KEYS = ("speeds", "speed_sections", "gradients")
KIND = "_BalisverkKind"
MAIN = "_BalisverkMainSignal"
FOULING = "_BalisverkFouling"
SIDE = "_BalisverkSide"
"""Of a crossing: where the other track leaves, seen along the track of its first location."""

HANDS: dict[str, Hand] = {"left": "left", "right": "right"}

FIRST_PROVISIONAL = 100_001
"""Provisional values of NID_BG start far outside its range, so that they cannot be built."""

OTHER_TYPE = msg(
    "The file and the facility disagree on which balises are switchable. The facility's coding "
    "is kept."
)
