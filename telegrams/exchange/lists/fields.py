"""What the columns of a list can hold. The keys of the plan's groups are fields by themselves."""

from dataclasses import replace
from typing import get_args

from telegrams.atc.words import BALISE_ORDER
from telegrams.exchange.tables.code_rows import INPUT_COLUMNS, WORD_COLUMNS
from telegrams.exchange.tables.columns import Column, ColumnKind, columns_of
from telegrams.exchange.vocabulary import HEADINGS, folded
from telegrams.plan.atc import AtcBalise, AtcGroup, CodeRow, CoderType
from telegrams.plan.etcs import EtcsGroup, Role, Version

ATC = columns_of(AtcGroup, "balises", "rows")
ETCS = columns_of(EtcsGroup, "nid_c", "roles", "packets")
BALISE = columns_of(AtcBalise, "name")
CODE_ROW = columns_of(CodeRow, "telegrams")
ROLE = {
    column.key: replace(column, key=column.key if column.key == "role" else f"role.{column.key}")
    for column in columns_of(Role)
}
"""By the role's own key."""
XYZ = tuple(Column(word, ColumnKind.WHOLE) for word in "xyz")
TELEGRAMS = tuple(Column(name, ColumnKind.WORDS) for name in BALISE_ORDER)
WORDS = tuple(column for three in WORD_COLUMNS.values() for column in three)
POSITIONS = ("km", "metres", "kilometres")

_ALL = (
    Column("nid_c", ColumnKind.WHOLE),
    Column("nid_bg", ColumnKind.WHOLE),
    Column("group"),
    *(Column(key) for key in ("type", "place", "name", "line", "track")),
    Column("km", ColumnKind.ADDRESS),
    Column("metres", ColumnKind.NUMBER),
    Column("kilometres", ColumnKind.NUMBER),
    *(column for column in ATC if column.key in ("direction", "coder")),
    Column("coder_type", ColumnKind.CHOICE, get_args(CoderType)),
    *ATC,
    Column("balise", ColumnKind.CHOICE, BALISE_ORDER),
    *XYZ,
    *BALISE,
    *CODE_ROW,
    *ETCS,
    *ROLE.values(),
    Column("packets"),
    Column("n_pig", ColumnKind.WHOLE),
    Column("n_total", ColumnKind.WHOLE),
    Column("status"),
    Column("valid_to", ColumnKind.DATE),
    Column("version", ColumnKind.CHOICE, get_args(Version)),
    *TELEGRAMS,
    *WORDS,
    *INPUT_COLUMNS,
)
FIELDS = {column.key: column for column in _ALL}
"""In the order of a written list."""

_SHARED = {"group", "nid_c", "version", "line", "coder_type"}
ATC_KEYS = _SHARED | {
    "balise",
    *(c.key for c in (*ATC, *BALISE, *CODE_ROW, *XYZ, *TELEGRAMS, *WORDS, *INPUT_COLUMNS)),
}
ETCS_KEYS = _SHARED | {"packets", "n_pig", *(column.key for column in (*ETCS, *ROLE.values()))}

IDENTIFYING = ("nid_bg", "group", "name", "serial")
OF_GROUP = (
    *IDENTIFYING,
    "nid_c",
    "type",
    "place",
    "line",
    "track",
    "direction",
    "status",
    "valid_to",
)
"""What a group's first row says for those below it."""
DETAILS = {"balise", "n_pig", "role", "packets"} | {
    column.key for column in (*CODE_ROW, *XYZ, *BALISE, *TELEGRAMS, *WORDS, *INPUT_COLUMNS)
}
"""The fields for which a group may take several rows."""

_BY_SPELLING = {word: key for key in FIELDS for word in HEADINGS.spellings(key)}


def field_for(heading: str) -> str:
    """The field that a heading is known to mean, or ""."""
    return _BY_SPELLING.get(folded(heading[:200]), "")


def is_known(heading: str) -> bool:
    return bool(field_for(heading)) and not heading.strip().isdigit()
