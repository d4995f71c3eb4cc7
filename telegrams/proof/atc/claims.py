"""What the ATC proof claims of each group, and what can stand in its way."""

from telegrams.messages import msg
from telegrams.proof.answers import Property

SPEED = Property("BV/speed", msg("The supervised speed is never above the track's"))
STOP = Property("BV/stop", msg("A signal at stop stops the train"))
BRAKING = Property(
    "BV/braking", msg("Every stop and lower speed is announced in time"), waivable=True
)
RELEASE = Property("BV/release", msg("The release speed is the one that the signal needs"))
DISTANT = Property("BV/distant", msg("No warning promises more than its target gives"))
DISTANCE = Property("BV/distance", msg("A coded distance does not pass its target"), local=True)
GRADIENT = Property(
    "BV/gradient", msg("A coded fall is no gentler than the track's"), waivable=True, local=True
)
LINK = Property("BV/link", msg("Every announced group is met"))
CROSSING = Property("BV/crossing", msg("A level crossing can be warned of"), local=True)
WASTE = Property("BV/waste", msg("No train is held back without need"), advice=True)
NORWEGIAN = Property(
    "BV/norwegian-distance", msg("A warning is as early as the Norwegian formula asks"), advice=True
)

CLAIMS = (
    SPEED,
    STOP,
    BRAKING,
    RELEASE,
    DISTANT,
    DISTANCE,
    GRADIENT,
    LINK,
    CROSSING,
    WASTE,
    NORWEGIAN,
)

NO_SPEEDS = msg("The track has no line speeds.")
NO_GRADIENTS = msg("The track has no gradients.")
UNVERIFIED = msg("It rests on an unverified speed code, or on words whose effect is not known.")
UNKNOWN_WORDS = msg("The meaning of the words is not fully known.")
NO_DISTANCE = msg("The distance has no known meaning, so the train has no target.")
NO_MAIN_AHEAD = msg("The plan has no main signal ahead.")
NO_GROUP_AHEAD = msg("The announced group is not in the plan. It may belong to another facility.")
TAKEN_AS_WARNED = msg("The warning is not in the plan, and is taken to come in time.")
