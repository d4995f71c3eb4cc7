"""The checklist of each kind of code file. Yes is the good answer to every question."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from telegrams.codefiles.envelope import Block
from telegrams.messages import Message, msg, verbatim
from telegrams.release.impact import Facet


@dataclass(frozen=True)
class Point:
    """One thing that the reviewer answers."""

    key: str
    """In the regulation's checklists, the number and letter that it has there."""
    text: Message
    detail: Message | None = None


@dataclass(frozen=True)
class ChecklistItem(Point):
    """An item of a file's checklist. It is asked when one of its `facets` has changed."""

    facets: Facet = Facet.ALL
    line: str = ""
    """The label of the file's lines that hold its value, where that is short enough to quote."""
    constant: str = ""
    """The value that the regulation prescribes, if it is the same for every file."""

    def values(self, blocks: Sequence[Block]) -> list[str]:
        return [value for block in blocks for label, value in block if label == self.line]

    def is_as_prescribed(self, blocks: Sequence[Block]) -> bool:
        return bool(self.constant) and set(self.values(blocks)) == {self.constant}


@dataclass(frozen=True)
class Checklist:
    title: Message
    points: tuple[ChecklistItem, ...]
    key: str = ""

    def reworded(self, points: Iterable[Point]) -> "Checklist":
        """The same checklist with these items, as a revision has stored them."""
        own = {each.key: each for each in self.points}
        items = (
            replace(own.get(each.key, ChecklistItem(each.key, each.text)), **vars(each))
            for each in points
        )
        return replace(self, points=tuple(items))


def _line(key: str, label: str, question: Message, facets: Facet) -> ChecklistItem:
    return ChecklistItem(key, question, verbatim(label), facets, label)


def _constants(keys: Iterable[str], **values: int) -> list[ChecklistItem]:
    """The figures are the regulation's, typed here apart from those that files are written by."""
    return [
        ChecklistItem(
            key,
            msg("Is {name} {value} ms?", name=name, value=value),
            verbatim(name),
            Facet.ALL,
            name,
            str(value),
        )
        for key, (name, value) in zip(keys, values.items(), strict=True)
    ]


_FILE_NAME = msg("Is the file name the one on the drawing?")
_IDENTITY = msg("Are the group's identity, track, km and direction those on the drawing?")
_NAMES = msg("Are the balises named as on the drawing?")
_CHANNEL = msg(
    "Is each channel the one on the drawing, and does each controlled balise have its own?"
)
_INPUTS = msg(
    "Are the inputs, and those that detect flashing, as on the drawing, and shared with another "
    "group only by intent?"
)
_ERRORS = msg(
    "Do the coder's four error telegrams meet the requirements, and agree with each other and "
    "with the balise's default telegram in all but the error code?"
)
_ROWS = msg("Are the controlled telegrams, and the inputs that give each, as on the drawing?")
_DEFAULTS = msg("Is each fixed and default telegram right by the drawings, in both directions?")
_FALLBACK = Facet.FAULTS | Facet.WORDS

IL = Checklist(
    msg("Checklist for a .il file (6.2.1, K161168)"),
    (
        _line("1a", "File Name", _FILE_NAME, Facet.IDENTITY),
        _line("1b", "IL Name", _IDENTITY, Facet.IDENTITY | Facet.PLACE),
        _line(
            "1c",
            "T1",
            msg("Does T1 fit the coder's revision: 1720 for R4A and R5A, 900 from R6A?"),
            Facet.TIMING,
        ),
        *_constants(("1d", "1e", "1f"), T2=3400, Tmin=180, Tmax=820),
        ChecklistItem("1g", _INPUTS, verbatim("Input configuration"), Facet.INPUTS),
        _line(
            "1h",
            "Number of balises",
            msg("Is the number of balises that on the drawing?"),
            Facet.BALISES,
        ),
        _line("2a", "Balis Name", _NAMES, Facet.BALISES),
        _line("2b", "Channel Number", _CHANNEL, Facet.CHANNELS),
        ChecklistItem("2c", _DEFAULTS, verbatim("Balise Default Telegram"), _FALLBACK),
        ChecklistItem("2d", _ERRORS, verbatim("Error Telegram"), _FALLBACK),
        ChecklistItem("2e", _ROWS, None, Facet.WORDS | Facet.INPUTS),
    ),
    "il",
)
LEU = Checklist(
    msg("Checklist for a .leu file (6.2.2, K161171)"),
    (
        _line("1a", "File Name", _FILE_NAME, Facet.IDENTITY),
        _line("1b", "Balise group name", _IDENTITY, Facet.IDENTITY | Facet.PLACE),
        _line("2a", "Channel number", _CHANNEL, Facet.CHANNELS),
        _line("2b", "Balis name", _NAMES, Facet.BALISES),
        _line(
            "2c",
            "Board position ID",
            msg("Is each position ID that of its board: NID_C = 0, NID_BG, and N_PIG 1 to 4?"),
            Facet.BOARDS,
        ),
        *_constants(("2d", "2e", "2f", "2g"), T1=900, T2=3400, Tmin=180, Tmax=820),
        ChecklistItem("2h", _INPUTS, verbatim("Input pin signal configuration"), Facet.INPUTS),
        ChecklistItem("2i", _ERRORS, verbatim("Error Telegram"), _FALLBACK),
        ChecklistItem("2j", _ROWS, None, Facet.WORDS | Facet.INPUTS),
    ),
    "leu",
)
BAL = Checklist(
    msg("Checklist for a .bal file (Balisverk's own)"),
    (
        ChecklistItem(
            "1a",
            msg(
                "Are the file name and the group's identity, place, balises and channels those "
                "on the drawing?"
            ),
            facets=Facet.IDENTITY | Facet.PLACE | Facet.BALISES | Facet.CHANNELS,
        ),
        ChecklistItem(
            "2a",
            msg("Is every telegram in the file right by the drawings, in both directions?"),
            facets=_FALLBACK,
        ),
    ),
    "bal",
)
REMOVED = Checklist(
    msg("A file that is withdrawn (K161606)"),
    (
        ChecklistItem(
            "1a",
            msg(
                "Is it right that the group is taken away, or gets its telegrams from another file?"
            ),
        ),
    ),
    "removed",
)
CHECKLISTS = {each.key: each for each in (IL, LEU, BAL, REMOVED)}

CONSTANTS = "constants"
THE_REST = Point(
    "rest",
    msg("Do the items that are marked as unchanged still hold after this change?"),
    msg("Neither they nor what they depend on has changed since they were approved."),
)
"""Signs for the items of a changed file that are not asked one by one."""


def checklist_of(name: str, removed: bool = False) -> Checklist:
    return REMOVED if removed else CHECKLISTS[name.rpartition(".")[2]]


def constants_point(files: int) -> Point:
    """Signs for the items, in all changed files, that are as the regulation prescribes."""
    return Point(
        CONSTANTS,
        msg(
            "Are these the regulation's constants: T2 = 3400, Tmin = 180, Tmax = 820 and, in a "
            ".leu file, T1 = 900?"
        ),
        msg(
            "K161168, K161171. Balisverk has found them in each changed file that has them. "
            "Files: {count}.",
            count=files,
        ),
    )
