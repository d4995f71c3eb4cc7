"""One step of the on-board model: the train, where it is, and who is told what happens."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from decimal import Decimal

from telegrams.etcs.telegram import Packet
from telegrams.findings import Remark, Severity
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading
from telegrams.network.path import Path
from telegrams.plan.values import Item
from telegrams.proof.answers import Property
from telegrams.proof.etcs.line_facts import LineFacts
from telegrams.proof.etcs.state import Heard, OnBoard


def tenths(value: float) -> Decimal:
    """For a message."""
    return Decimal(f"{value:.1f}")


class Scene(ABC):
    """The proof and the simulation each give their own. `here` is the odometer at `heading`."""

    train: OnBoard
    heading: Heading
    here: int
    follows_all = True
    """No group lies behind where the train began, so what it lacks has not been sent."""

    def __init__(self, line: LineFacts) -> None:
        self.line = line
        self.roomy: set[tuple[Heard, Packet]] = set()
        """Restrictions that leave room to brake on every way, whatever a train has on board."""
        self.trains = line.trains
        """Those whose braking is judged, fastest first."""

    @abstractmethod
    def proven(self, claim: Property, item: Item) -> None:
        """The claim holds for this train."""

    @abstractmethod
    def refuted(
        self, claim: Property, remark: Remark, onward: Path | None = None, train: str | None = None
    ) -> None:
        """`onward` is the way from here on which it shows, and `train` the one that it needs."""

    @abstractmethod
    def not_judged(
        self, claim: Property, item: Item, missing: Message, severity: Severity = Severity.INFO
    ) -> None:
        """`missing` names no object."""

    @abstractmethod
    def ahead(self, heard: Heard, packet: Packet, length: int) -> Iterable[Path]:
        """The ways on that a train which has read this packet can take."""

    @abstractmethod
    def trip(self, heard: Heard, cause: Message) -> None:
        """The group trips the train."""

    @abstractmethod
    def lacks_session(self, heard: Heard, at_border: bool) -> None:
        """The train can get no authority in its level."""

    def log(self, kind: str, message: Message, heard: Heard | None = None) -> None:  # noqa: B027
        """Tell of an event."""

    def level_changed(self) -> None:  # noqa: B027
        """Called before the change is logged."""

    def lists(self, heard: Heard) -> bool | None:
        """Whether the group is on the RBC's balise list. None without a list."""
        return None

    @property
    def who(self) -> Message:
        """The start of a counter-example's story."""
        if self.train.last is None:
            return msg("A train that has passed no Eurobalise group")
        return msg("A train that comes from {group}", group=self.train.last)

    def breach(
        self,
        claim: Property,
        heard: Heard,
        packet: Packet | None,
        message: Message,
        sure: bool = True,
        onward: Path | None = None,
        train: str | None = None,
    ) -> None:
        """Refute on a group. It is a warning unless `sure`, and if its regulation does not hold."""
        binding = self.line.national or claim.rule.startswith("BV/")
        severity = Severity.ERROR if sure and binding else Severity.WARNING
        field = self.line.field_of(heard, packet)
        self.refuted(claim, Remark(severity, heard.group, field, message), onward, train)
