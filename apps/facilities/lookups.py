"""Makes `icontains` and `istartswith` ignore the case of every letter, on every database.

SQLite folds the case of ASCII only, and so does a PostgreSQL database with the C locale.
"""

import re
import unicodedata
from typing import Any

from django.db import models
from django.db.models import lookups


def _pattern(text: str) -> str:
    """A regular expression for the text in any case, such as `[Ää][Ll]`."""
    spellings = (
        sorted(each for each in {letter, letter.lower(), letter.upper()} if len(each) == 1)
        for letter in unicodedata.normalize("NFC", text)
    )
    return "".join(f"[{''.join(s)}]" if len(s) > 1 else re.escape(s[0]) for s in spellings)


class ContainsInAnyCase(lookups.IContains):
    anchor = ""

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if not isinstance(self.rhs, str):
            raise TypeError(f"{self.lookup_name} takes a text")
        return compiler.compile(lookups.Regex(self.lhs, self.anchor + _pattern(self.rhs)))


class StartsInAnyCase(ContainsInAnyCase):
    lookup_name = "istartswith"
    anchor = "^"


def register() -> None:
    for field in (models.CharField, models.TextField):
        field.register_lookup(ContainsInAnyCase)
        field.register_lookup(StartsInAnyCase)
