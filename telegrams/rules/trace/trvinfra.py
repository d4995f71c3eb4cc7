"""TRVINFRA-00301: the requirements that concern ATC projecting, in the regulation's order."""

from telegrams.messages import msg
from telegrams.rules.trace import trvinfra_coders, trvinfra_names, trvinfra_review
from telegrams.rules.trace.requirements import Regulation

REGULATION = Regulation(
    "TRVINFRA-00301",
    msg(
        "Chapters 6 and 7, and 5.3.1, 5.3.4.2, 12.1, 12.4, 15.1, 15.2.1, 15.2.2, 15.2.5 and 15.2.8"
    ),
    (
        *trvinfra_coders.CIRCUITS,
        *trvinfra_coders.CODERS,
        *trvinfra_review.REVIEW,
        *trvinfra_review.SIMULATION,
        *trvinfra_coders.CABLES,
        *trvinfra_names.DESIGNATIONS,
    ),
)
