"""What the safety reviewer ticks: for each kind of file, and for the change as a whole."""

from collections import defaultdict
from dataclasses import dataclass

from telegrams.messages import Message, joined, msg, verbatim
from telegrams.plan.model import Plan
from telegrams.rules.trace import tdok0624, tdok0630, trvinfra


@dataclass(frozen=True)
class Point:
    key: str
    """In the regulation's checklists, the number and letter that it has there."""
    text: Message
    detail: Message | None = None


@dataclass(frozen=True)
class Checklist:
    title: Message
    points: tuple[Point, ...]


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
        Point("1a", verbatim("File Name")),
        Point("1b", verbatim("IL Name"), _IDENTITY),
        Point("1c", verbatim("T1"), msg("900 or 1720, by the coder's revision.")),
        Point("1d", verbatim("T2 = 3400")),
        Point("1e", verbatim("Tmin = 180")),
        Point("1f", verbatim("Tmax = 820")),
        Point("1g", verbatim("Input configuration"), _INPUTS),
        Point("1h", verbatim("Number of balises")),
        Point("2a", verbatim("Balis Name")),
        Point("2b", verbatim("Channel Number"), _CHANNEL),
        Point("2c", verbatim("Balise Default Telegram")),
        Point("2d", _ERRORS, _ALIKE),
        Point("2e", _ROWS),
    ),
)
LEU = Checklist(
    msg("Checklist for a .leu file (6.2.2, K161171)"),
    (
        Point("1a", verbatim("File Name")),
        Point("1b", verbatim("Balise group name"), _IDENTITY),
        Point("2a", verbatim("Channel number"), _CHANNEL),
        Point("2b", verbatim("Balis name")),
        Point("2c", verbatim("Board position ID"), msg("NID_C = 0, NID_BG, and N_PIG 1 to 4.")),
        Point("2d", verbatim("T1 = 900")),
        Point("2e", verbatim("T2 = 3400")),
        Point("2f", verbatim("Tmin = 180")),
        Point("2g", verbatim("Tmax = 820")),
        Point("2h", verbatim("Input pin signal configuration"), _INPUTS),
        Point("2i", _ERRORS, _ALIKE),
        Point("2j", _ROWS),
    ),
)
BAL = Checklist(
    msg("Checklist for a .bal file (Balisverk's own)"),
    (
        Point("1a", verbatim("File Name")),
        Point("1b", verbatim("Balise group name"), _IDENTITY),
        Point("1c", verbatim("Number of balises")),
        Point("2a", msg("Each balise's name or N_PIG, and its channel")),
        Point(
            "2b",
            msg("Each fixed and default telegram"),
            msg("Words, or header and packets, agree with the drawings in both directions."),
        ),
        Point("2c", msg("The telegram for each aspect, where an interlocking controls the balise")),
    ),
)
REMOVED = Checklist(
    msg("A file that is withdrawn (K161606)"),
    (Point("1a", msg("The group is taken away, or gets its telegrams from another file")),),
)

_PLAN = Point("plan", msg("Do the changes to the plan agree with the drawings?"))


def checklist_of(name: str, removed: bool = False) -> Checklist:
    return REMOVED if removed else {"il": IL, "leu": LEU, "bal": BAL}[name.rpartition(".")[2]]


def questions_of(plan: Plan) -> list[Point]:
    """What no rule can decide, from the regulations that concern the plan. Each is asked once."""
    concerned = [
        (trvinfra.ATC, plan.atc_groups or plan.coders),
        (trvinfra.TRACK_CIRCUITS, plan.insulated_joints),
        (tdok0630.REGULATION.requirements, plan.etcs_groups),
        (tdok0624.REGULATION.requirements, plan.signal_points),
    ]
    asking = defaultdict(list)
    for requirements, objects in concerned:
        for each in requirements if objects and plan.national_rules else ():
            if each.reviewer:
                asking[each.reviewer].append(each)
    return [_PLAN] + [
        Point(
            requirements[0].clause,
            question,
            joined((joined([each.clause, each.subject], " ") for each in requirements), "; "),
        )
        for question, requirements in asking.items()
    ]
