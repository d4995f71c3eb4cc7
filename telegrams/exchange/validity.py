"""Whether a file's state or date says that an object is gone."""

import datetime
import re

from telegrams.exchange.vocabulary import VALUES, folded

_REMOVED = VALUES.spellings("removed")
_YEAR_FIRST = re.compile(
    r"([0-9]{4})[-/.]?([0-9]{2})[-/.]?([0-9]{2})(?:[ T][0-9:.]+)?(?:Z|[+-][0-9]{2}:?[0-9]{2})?"
)
_DAY_FIRST = re.compile(r"([0-9]{1,2})\.([0-9]{1,2})\.([0-9]{4})(?: [0-9:]+)?")
_WITH_A_TIME = re.compile(r"([^0-9]+?)[ ,:(]+([0-9][0-9./-]*)\)?")


def day_in(text: str) -> datetime.date | None:
    """None unless it is a date that can be read in one way only."""
    first, last = _YEAR_FIRST.fullmatch(text), _DAY_FIRST.fullmatch(text)
    parts = first.groups() if first else last.groups()[::-1] if last else ("0", "0", "0")
    try:
        return datetime.date(*map(int, parts))
    except ValueError:
        return None


def is_removed(state: str) -> bool:
    """Also as "Slopad 2019", if that year or day has passed."""
    if not (dated := _WITH_A_TIME.fullmatch(state)):
        return folded(state) in _REMOVED
    day = day_in(dated[2]) or day_in(f"{dated[2]}-12-31")
    return folded(dated[1]) in _REMOVED and day is not None and day <= datetime.date.today()
