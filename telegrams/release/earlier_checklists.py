"""The wording of revisions that were submitted when every point was asked of every change."""

from telegrams.messages import msg, verbatim
from telegrams.release.checklists import Checklist, ChecklistItem

_IDENTITY = msg("The identity of the information point.")
_CHANNEL = msg("No channel is mixed up with one that another group on the coder uses.")
_INPUTS = msg(
    "Which inputs are used, and which detect flashing (only 1 to 3). "
    "None is shared with another group by mistake."
)
_ERRORS = msg("The coder's four error telegrams")
_ALIKE = msg(
    "They meet the requirements, and differ from each other and from the balise's default "
    "telegram by the error code at most."
)
_ROWS = msg("The controlled telegrams, and the inputs that give each")

IL = Checklist(
    msg("Checklist for a .il file (6.2.1, K161168)"),
    (
        ChecklistItem("1a", verbatim("File Name")),
        ChecklistItem("1b", verbatim("IL Name"), _IDENTITY),
        ChecklistItem("1c", verbatim("T1"), msg("900 or 1720, by the coder's revision.")),
        ChecklistItem("1d", verbatim("T2 = 3400")),
        ChecklistItem("1e", verbatim("Tmin = 180")),
        ChecklistItem("1f", verbatim("Tmax = 820")),
        ChecklistItem("1g", verbatim("Input configuration"), _INPUTS),
        ChecklistItem("1h", verbatim("Number of balises")),
        ChecklistItem("2a", verbatim("Balis Name")),
        ChecklistItem("2b", verbatim("Channel Number"), _CHANNEL),
        ChecklistItem("2c", verbatim("Balise Default Telegram")),
        ChecklistItem("2d", _ERRORS, _ALIKE),
        ChecklistItem("2e", _ROWS),
    ),
)
LEU = Checklist(
    msg("Checklist for a .leu file (6.2.2, K161171)"),
    (
        ChecklistItem("1a", verbatim("File Name")),
        ChecklistItem("1b", verbatim("Balise group name"), _IDENTITY),
        ChecklistItem("2a", verbatim("Channel number"), _CHANNEL),
        ChecklistItem("2b", verbatim("Balis name")),
        ChecklistItem(
            "2c", verbatim("Board position ID"), msg("NID_C = 0, NID_BG, and N_PIG 1 to 4.")
        ),
        ChecklistItem("2d", verbatim("T1 = 900")),
        ChecklistItem("2e", verbatim("T2 = 3400")),
        ChecklistItem("2f", verbatim("Tmin = 180")),
        ChecklistItem("2g", verbatim("Tmax = 820")),
        ChecklistItem("2h", verbatim("Input pin signal configuration"), _INPUTS),
        ChecklistItem("2i", _ERRORS, _ALIKE),
        ChecklistItem("2j", _ROWS),
    ),
)
BAL = Checklist(
    msg("Checklist for a .bal file (Balisverk's own)"),
    (
        ChecklistItem("1a", verbatim("File Name")),
        ChecklistItem("1b", verbatim("Balise group name"), _IDENTITY),
        ChecklistItem("1c", verbatim("Number of balises")),
        ChecklistItem("2a", msg("Each balise's name or N_PIG, and its channel")),
        ChecklistItem(
            "2b",
            msg("Each fixed and default telegram"),
            msg("Words, or header and packets, agree with the drawings in both directions."),
        ),
        ChecklistItem(
            "2c", msg("The telegram for each aspect, where an interlocking controls the balise")
        ),
    ),
)
REMOVED = Checklist(
    msg("A file that is withdrawn (K161606)"),
    (ChecklistItem("1a", msg("The group is taken away, or gets its telegrams from another file")),),
)


REWORDED_QUESTIONS = (
    msg(
        "Are the circuits fail-safe? Does each raising distance reach the point where the"
        " speed may rise, and does no distance to a board, level crossing or landslide stop"
        " light pass its target?"
    ),
    msg("Is the place the right signature, or that of the station before?"),
    msg("Does the room also hold coders of another facility?"),
    msg(
        "Do raising, displaced targets, gradients, short protection stretches or "
        "release speed 10 call for more cases?"
    ),
    msg("Does the numbering follow this, or the system that the plant already has?"),
    msg(
        "Do points, derailers, level crossings and track circuits follow the order of "
        "numbering, with gaps, or the system that the plant already has?"
    ),
    msg("Is there no room for a wheel between such a derailer and its joint?"),
    msg("Can a vehicle's inner axles straddle a short track circuit, and is that countered?"),
    msg("Does the border need an extra group just before its LTA_e2/3?"),
    msg("Is the connecting track short or long under TDOK 2013:0626?"),
    msg(
        "Has no such signal a medgivandetavla, has each derailer blocks on both rails, and "
        "does the interlocking hold each object in its protecting position?"
    ),
    msg("Is there an obstacle on a stretch that the layout does not hold?"),
    msg("I settle the scope of the simulation: it is sufficient."),
    msg("I settle that this change needs no simulation."),
)
"""Such a revision stores its questions in English. They stand here to keep their Swedish."""


def earlier_checklist_of(name: str, removed: bool = False) -> Checklist:
    return REMOVED if removed else {"il": IL, "leu": LEU, "bal": BAL}[name.rpartition(".")[2]]
