"""The ordinary states of a group, for rules that judge its words."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.atc.reading import MessageReading, Sent, read
from telegrams.atc.words import BaliseName
from telegrams.derive.design import Design, per_design
from telegrams.findings import Remark, Severity
from telegrams.messages import Message, msg
from telegrams.plan.atc import AtcGroup, CodeRow


class OrdinaryState(NamedTuple):
    """A row, or the one state of a fixed group."""

    group: AtcGroup
    row: int | None
    sent: Sent
    reading: MessageReading

    @property
    def aspect(self) -> str | None:
        return None if self.row is None else self.group.rows[self.row].aspect

    def remark(self, severity: Severity, name: BaliseName, message: Message) -> Remark:
        """Beside the words of a balise. That of a fixed one is the same for every row."""
        for index, balise in enumerate(self.group.balises):
            if balise.name == name and balise.fixed:
                return Remark(severity, self.group, f"balises.{index}.telegram", message)
        message = msg("{aspect}: {finding}", aspect=self.aspect or "", finding=message)
        return Remark(severity, self.group, f"rows.{self.row}.telegrams.{name}", message)


def states_of(group: AtcGroup) -> list[OrdinaryState]:
    """Those in which every balise has its words."""
    rows: list[tuple[int | None, CodeRow | None]] = [*enumerate(group.rows)] or [(None, None)]
    found = [(n, group.sent(row)) for n, row in rows]
    names = {*group.needed_balises, *(balise.name for balise in group.balises)}
    return [OrdinaryState(group, n, sent, read(sent)) for n, sent in found if sent.keys() == names]


@per_design
def states_by_group(design: Design) -> list[tuple[AtcGroup, list[OrdinaryState]]]:
    return [(group, states_of(group)) for group in design.plan.atc_groups]


def states(design: Design) -> Iterator[OrdinaryState]:
    return (state for _, own in states_by_group(design) for state in own)
