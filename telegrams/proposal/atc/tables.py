"""From rows of values to a group's balises and code table."""

from dataclasses import dataclass, field
from decimal import Decimal

from telegrams.atc import tables
from telegrams.atc.reading import NO_DISPLACEMENT
from telegrams.atc.words import BaliseName, Xyz
from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.plan.atc import CodeRow
from telegrams.proposal.atc.board_rows import board_words
from telegrams.proposal.atc.braking import Braking
from telegrams.proposal.atc.patterns import patterns
from telegrams.proposal.atc.rows import ProposedRow
from telegrams.proposal.atc.sites import AtcGroupSite, Note

_UNSET: dict[BaliseName, Xyz] = {
    "B": Xyz(tables.DISTANCE_X, 0, 0),
    "C": Xyz(tables.GRADIENT_X, 0, 0),
}
"""A fixed balise must have words. These give a balise error until the designer replaces them."""

_LAMPS = msg(
    "Inputs 1 to 3 take the flashing lamps for expect stop, reduced and proceed; 4 one green lamp "
    "or a control signal; 5 two green lamps; 6 to 12 control signals that tell rows apart. "
    "Losing any input gives the most restrictive telegram."
)


@dataclass
class ProposedCodeTable:
    """`fixed` has every balise in running order, with None for a switchable one."""

    fixed: dict[BaliseName, Xyz | None]
    rows: list[CodeRow] = field(default_factory=list)
    reasons: dict[str, Message] = field(default_factory=dict)

    @property
    def switchable(self) -> list[BaliseName]:
        return [name for name, words in self.fixed.items() if words is None]

    @property
    def can_fail_short(self) -> bool:
        """B alone can then send the prescribed shortest distance, which a train can read."""
        return "C" in self.fixed and self.fixed["B"] is None


def board_table(site: AtcGroupSite) -> ProposedCodeTable:
    table = ProposedCodeTable(
        {"A": board_words(site, site.speed), "B": board_words(site, site.opposite)}
    )
    table.reasons["balises.0"] = msg(
        "The track allows {speed} km/h, rounded down to a code.", speed=site.speed or 0
    )
    table.reasons["balises.1"] = (
        msg("The other direction gets {speed} km/h.", speed=site.opposite)
        if site.opposite
        else msg("The other direction gets no message.")
    )
    return table


def table_of(site: AtcGroupSite, rows: list[ProposedRow], braking: Braking) -> ProposedCodeTable:
    with_c = any(
        row.fall is not None and (row.any_fall or braking.needs_c(row.fall)) for row in rows
    )
    with_p = any(row.prefix for row in rows)
    steepest = min((row.fall for row in rows if row.fall is not None), default=Decimal(0))
    cells = [_cells(row, with_p, steepest if with_c else None) for row in rows]
    table = ProposedCodeTable({})
    for index, name in enumerate(cells[0]):
        words, reason = cells[0][name]
        same = all(each[name][0] is words for each in cells)
        if not rows[0].aspect or (same and words and name != "A"):
            table.fixed[name] = words or _UNSET[name]
            table.reasons[f"balises.{index}"] = cells[site.kind == "HS" and len(cells) > 1][name][1]
            if words is None:
                site.notes.append(_left(f"balises.{index}.telegram", reason))
        else:
            table.fixed[name] = None
            table.reasons[f"balises.{index}"] = msg("Its words depend on the aspect.")
    inputs = patterns([(row.lamps, row.case) for row in rows])
    for index, (row, own) in enumerate(zip(rows, cells, strict=True) if rows[0].aspect else ()):
        telegrams = {name: words for name in table.switchable if (words := own[name][0])}
        table.rows.append(
            CodeRow(
                aspect=row.aspect,
                inputs=inputs[index],
                telegrams=telegrams,
                means=row.means,
                leads_to=row.leads_to,
            )
        )
        table.reasons[f"rows.{index}"] = msg("Each aspect has a row for each of its routes.")
        table.reasons[f"rows.{index}.inputs"] = _LAMPS
        for name in table.switchable:
            table.reasons[f"rows.{index}.telegrams.{name}"] = own[name][1]
            if name not in telegrams:
                site.notes.append(_left(f"rows.{index}.telegrams.{name}", own[name][1]))
    return table


def _left(path: str, reason: Message) -> Note:
    message = msg("No known code fits, so this is left for the designer. {reason}", reason=reason)
    return Note(path, message, Severity.WARNING)


def _cells(
    row: ProposedRow, with_p: bool, steepest: Decimal | None
) -> dict[BaliseName, tuple[Xyz | None, Message]]:
    """`steepest` is None without a C balise. It stands in for rows that have no fall."""
    cells: dict[BaliseName, tuple[Xyz | None, Message]] = {}
    if with_p:
        unmoved = msg("The target is not moved.")
        cells["P"] = row.prefix or NO_DISPLACEMENT, row.prefix_reason or unmoved
    cells["A"] = row.a, row.a_reason
    coarse, fine = row.distance.code if row.distance else (0, 0)
    b = Xyz(tables.DISTANCE_X, coarse, fine if steepest is None else 0)
    cells["B"] = b if row.distance else None, row.distance_reason
    if steepest is not None:
        fall = steepest if row.fall is None else row.fall
        # Never level: a later group without C keeps this code, and may lie on a gentle fall.
        step = tables.GRADIENTS.at_most(min(fall, Decimal(-1)))
        reason = msg(
            "The track falls {fall} ‰ towards the target, rounded to the steeper step. {distance}",
            fall=-fall,
            distance=row.distance_reason,
        )
        cells["C"] = Xyz(tables.GRADIENT_X, fine, step.code) if step and fine else None, reason
    return cells
