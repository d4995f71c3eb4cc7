"""The usual ATC groups, as plan data to start from.

A template guesses nothing. A row lacks the words that depend on a value not given. A fixed
balise must have words, so it gets those of a balise error. The rules report both until the
designer has filled them in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from telegrams.atc import tables
from telegrams.atc.coders import CHANNELS, FLASH_INPUTS, INPUTS, UNUSED, InputUse, input_uses
from telegrams.atc.entry import enter_values
from telegrams.atc.phrases import Topic, Typed, Values
from telegrams.atc.words import BaliseName, Xyz
from telegrams.derive.error_telegrams import prescribed_error
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.atc import AtcBalise, AtcGroup, CodeRow, CoderType
from telegrams.plan.km import Km


@dataclass(frozen=True)
class TemplateRow:
    aspect: str
    inputs: str
    own_distance: bool = False
    """The aspect may lead to another track, so the distance given is not put there."""


@dataclass(frozen=True)
class Template:
    """`a` is what A sends in the first row, or always in a group without rows."""

    title: Message
    type: str
    a: Xyz
    rows: tuple[TemplateRow, ...] = ()
    switchable: tuple[BaliseName, ...] = ()
    takes: tuple[str, ...] = ("distance", "gradient")
    """Which of distance, gradient, speed and opposite `from_template` accepts for it."""


@dataclass(frozen=True)
class TemplateDraft:
    data: dict[str, Any]
    """The keys `type`, `balises` and `rows` of an ATC group in the plan file."""
    notes: list[Message]
    """Roundings and remarks."""


# Inputs 1 to 3 take the flashing lamps. Inputs 4 and 5 are those of K161103: the first green
# lamp alone, and both green lamps.
_MAIN_ROWS = (
    TemplateRow("Stopp", "00.00......."),
    TemplateRow("Kör 40", "00.01.......", own_distance=True),
    TemplateRow("Kör 80, vänta stopp", "B0.10......."),
    TemplateRow("Kör 80, vänta kör 80", "0B.10......."),
)
_EXIT_ROWS = (
    TemplateRow("Stopp", "...00......."),
    TemplateRow("Kör 40", "...01......."),
    TemplateRow("Kör 80", "...10......."),
)
_DISTANT_ROWS = (
    TemplateRow("Vänta stopp", "B00........."),
    TemplateRow("Vänta kör 40", "BB0........."),
    TemplateRow("Vänta kör 80", "00B........."),
)
_CROSSING_ROWS = (TemplateRow("Osäkrad", "...0........"), TemplateRow("Säkrad", "...1........"))
_LANDSLIDE_ROWS = (TemplateRow("Skred", "...0........"), TemplateRow("Inget skred", "...1........"))

TEMPLATES = {
    "main": Template(msg("Main signal"), "HS", Xyz(1, 0, 0), _MAIN_ROWS, ("A", "B", "C")),
    "exit": Template(msg("Exit signal"), "HS", Xyz(1, 0, 0), _EXIT_ROWS, ("A",)),
    "distant": Template(msg("Distant signal"), "FS", Xyz(1, 14, 0), _DISTANT_ROWS, ("A",)),
    "repeater": Template(msg("Repeater group"), "RFsi", Xyz(1, 14, 0), _DISTANT_ROWS, ("A",)),
    "linking": Template(msg("Linking group"), "LB", Xyz(4, 14, 14), takes=("distance",)),
    "speed_board": Template(msg("Speed board"), "HT", Xyz(7, 15, 0), takes=("speed", "opposite")),
    "warning_board": Template(
        msg("Warning board"), "OT", Xyz(6, 15, 0), takes=("speed", "distance", "gradient")
    ),
    "level_crossing": Template(
        msg("Level crossing warning"), "OTV", Xyz(6, 12, 0), _CROSSING_ROWS, ("A",), ("distance",)
    ),
    "landslide": Template(
        msg("Landslide stop light"), "BSK", Xyz(5, 5, 0), _LANDSLIDE_ROWS, ("A",), ("distance",)
    ),
    "landslide_distant": Template(
        msg("Landslide distant signal"), "FSK", Xyz(5, 14, 0), _LANDSLIDE_ROWS, ("A",)
    ),
}


def from_template(
    key: str,
    *,
    coder_type: CoderType = "JGN30104",
    channels: Sequence[int] = CHANNELS,
    inputs: Sequence[int] = range(1, INPUTS + 1),
    release: Literal[10, 40] = 10,
    distance: Decimal | int | None = None,
    gradient: Decimal | int | None = None,
    speed: Decimal | int | None = None,
    opposite: Decimal | int | None = None,
) -> TemplateDraft:
    """`channels` and `inputs` are the coder's free ones. A gradient, negative for a fall, adds a
    C balise."""
    if key not in TEMPLATES:
        raise Refusal(msg("There is no template “{key}”.", key=key[:40]))
    template = TEMPLATES[key]
    given = {"distance": distance, "gradient": gradient, "speed": speed, "opposite": opposite}
    values: Values = {
        Topic[name.upper()]: Decimal(value) for name, value in given.items() if value is not None
    }
    if extra := tuple(n for n in given if given[n] is not None and n not in template.takes):
        raise Refusal(msg("This template takes no value for {names}.", names=extra))
    a = template.a
    if a.x == 1 and release == 40:
        a = Xyz(4, a.y, a.z)
    if template.type == "OT" and gradient is not None:
        a = Xyz(2, a.y, a.z)  # as a typed warning with a C balise
    names: list[BaliseName] = ["A", "B"] if gradient is None else ["A", "B", "C"]
    entered = enter_values(Typed(values), names, {"A": a})
    words = entered.words
    switchable = [name for name in names if name in template.switchable]
    unset = a if template.type == "HT" else Xyz(tables.DISTANCE_X, 0, 0)
    wired = coder_type in ("JGN30104", "JGN30105")
    if wired and len(channels) < len(switchable):
        raise Refusal(msg("The group needs {count} free channels.", count=len(switchable)))
    notes = entered.roundings + entered.remarks
    if wired and template.type == "RFsi" and not {*range(1, FLASH_INPUTS + 1)} <= {*inputs}:
        inputs = range(1, INPUTS + 1)
        notes.append(
            msg(
                "Inputs 1 to 3 are not all free, so the repeater shares them. That is right only "
                "if they are the lamps of the signal that it repeats."
            )
        )
    wiring = _wiring(template.rows, inputs) if wired else {}

    rows = tuple(
        CodeRow(
            aspect=row.aspect,
            inputs=_rewired(row.inputs, wiring) if wired else None,
            telegrams={
                name: words.get(name, unset)
                for name in switchable
                if not index or (name != "A" and name in words and not row.own_distance)
            },
        )
        for index, row in enumerate(template.rows)
    )
    group = AtcGroup(
        type=template.type,
        place=key,
        name=key,
        track=key,
        km=Km(0, 0),
        direction="rising",
        balises=tuple(
            AtcBalise(name=name, telegram=None if name in switchable else words.get(name, unset))
            for name in names
        ),
        rows=rows,
    )
    balises = [balise.data() for balise in group.balises]
    for name, channel in zip(switchable if wired else (), channels, strict=False):
        balises[names.index(name)] |= {
            "channel": channel,
            "error": str(prescribed_error(group, name)),
        }
    data = {"type": template.type, "balises": balises, "rows": [row.data() for row in rows]}
    return TemplateDraft(data, notes)


def _wiring(rows: Sequence[TemplateRow], free: Sequence[int]) -> dict[int, int]:
    """The input of the template that each input taken stands for. Only the first three can
    detect flashing (K161168), so a steady input takes one of those last."""
    uses = input_uses(row.inputs for row in rows)
    flashing = [n for n, use in enumerate(uses, 1) if use is InputUse.FLASH]
    steady = [n for n, use in enumerate(uses, 1) if use is InputUse.STEADY]
    first = sorted(n for n in free if n <= FLASH_INPUTS)
    rest = sorted(n for n in free if n > FLASH_INPUTS) + first[len(flashing) :]
    if len(first) < len(flashing):
        raise Refusal(
            msg(
                "The group needs {count} free inputs among 1 to 3, which detect flashing. Choose "
                "another coder, or none if it is to share inputs.",
                count=len(flashing),
            )
        )
    if len(rest) < len(steady):
        raise Refusal(msg("The group needs {count} free inputs.", count=len(flashing + steady)))
    return dict(zip(first, flashing, strict=False)) | dict(zip(rest, steady, strict=False))


def _rewired(pattern: str, wiring: dict[int, int]) -> str:
    return "".join(pattern[wiring[n] - 1] if n in wiring else UNUSED for n in range(1, INPUTS + 1))
