"""The ändringsnot of TRVINFRA-00301 14.3.5, and the TTL mark of 14.4."""

import datetime
import re
import unicodedata
from dataclasses import dataclass
from typing import TypeAlias

from telegrams.messages import Refusal, msg

STATUSES = ("B", "Ä", "BÄ", "NÄ", "U", "BU")
NEW, CHANGED, WITHDRAWN = "NÄ", "Ä", "U"

_NOTE = re.compile(rf"({'|'.join(STATUSES)})?([0-9]{{2}})([0-9]{{2}})([A-Z]?)")
_TTL = re.compile(r"(?i:TTL) ?([0-9]{2})([0-9]{2})([0-9]{2}) (.{1,40})")


@dataclass(frozen=True)
class WeekNote:
    """Such as Ä2712A: a status, the year and week of commissioning, and an added letter."""

    status: str
    year: int
    week: int
    letter: str

    def __str__(self) -> str:
        return self.marked(self.status)

    @property
    def identity(self) -> str:
        """The same for all documents of one change, whatever their status."""
        return self.marked("")

    @property
    def planned(self) -> str:
        return f"{self.year}-W{self.week:02}"

    @property
    def begins(self) -> datetime.date:
        return datetime.date.fromisocalendar(self.year, self.week, 1)

    def marked(self, status: str) -> str:
        return f"{status}{self.year % 100:02}{self.week:02}{self.letter}"

    def fits(self, day: datetime.date) -> bool:
        """A change that was amended after approval keeps its week even if the day moves."""
        return bool(self.letter) or day.isocalendar()[:2] == (self.year, self.week)


@dataclass(frozen=True)
class TemporaryNote:
    """Such as "TTL140624 Eslöv". It takes no status letters (K161626)."""

    begins: datetime.date
    place: str

    def __str__(self) -> str:
        return f"TTL{self.begins:%y%m%d} {self.place}"

    @property
    def identity(self) -> str:
        return str(self).casefold()

    @property
    def planned(self) -> str:
        return self.begins.isoformat()

    def marked(self, status: str) -> str:
        return str(self)

    def fits(self, day: datetime.date) -> bool:
        return day == self.begins


Note: TypeAlias = WeekNote | TemporaryNote


def parse_note(text: str) -> Note:
    text = " ".join(unicodedata.normalize("NFC", text).split())
    if found := _NOTE.fullmatch(text.upper()):
        year, week = 2000 + int(found[2]), int(found[3])
        try:
            datetime.date.fromisocalendar(year, week, 1)
        except ValueError:
            raise Refusal(
                msg("The year {year} has no week {week}.", year=year, week=week)
            ) from None
        return WeekNote(found[1] or "", year, week, found[4])
    if text.isprintable() and (found := _TTL.fullmatch(text)):
        try:
            day = datetime.date(2000 + int(found[1]), int(found[2]), int(found[3]))
        except ValueError:
            digits = found[1] + found[2] + found[3]
            raise Refusal(msg("{digits} is not a date as YYMMDD.", digits=digits)) from None
        return TemporaryNote(day, found[4])
    raise Refusal(
        msg(
            "A change note is year and week, with one of {statuses} before and one letter after "
            "where needed, such as Ä2712A; or a TTL mark, such as TTL270324 Eslöv.",
            statuses=STATUSES,
        )
    )
