"""What a device has read from one balise or one coder channel."""

from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from apps.facilities.seals import instant
from apps.handsets.models import PartKind
from apps.handsets.parts import ProgrammedPart
from telegrams.hashing import canonical, hash_of


@dataclass(frozen=True)
class ChannelTelegram:
    """One telegram of a coder channel."""

    state: str
    telegram: str
    inputs: str | None = None


@dataclass(frozen=True)
class DeviceReading:
    """It has `balise` and `telegram`, or else `channel` and `telegrams`."""

    file: str
    serial: str
    time: datetime
    balise: str | None = None
    telegram: str | None = None
    channel: int | None = None
    telegrams: tuple[ChannelTelegram, ...] = ()
    t1: int | None = None
    position_id: list[int] | None = None

    @property
    def part(self) -> ProgrammedPart:
        return (
            ProgrammedPart(PartKind.BALISE, self.balise)
            if self.balise
            else ProgrammedPart(PartKind.CODER, str(self.channel))
        )

    @property
    def sent(self) -> tuple[ChannelTelegram, ...]:
        return (ChannelTelegram("", self.telegram),) if self.telegram else self.telegrams

    def data(self) -> dict[str, Any]:
        """The same for the same reading, whatever its time zone and the order of its states."""
        telegrams = sorted(map(asdict, self.telegrams), key=canonical)
        return asdict(self) | {"time": instant(self.time), "telegrams": telegrams}

    @property
    def digest(self) -> str:
        return hash_of(self.data())
