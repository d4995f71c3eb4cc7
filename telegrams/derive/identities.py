"""File names (K161151) and position IDs (K161155)."""

import unicodedata
from collections import defaultdict

from telegrams.plan.atc import AtcGroup
from telegrams.plan.layout import Layout
from telegrams.plan.serials import place_key

_LETTERS = frozenset("åäöæøéüÅÄÖÆØÉÜ")


def atc_stem(place: str, serial: int) -> str:
    """Such as "Hil_001".

    A dot becomes a hyphen, since Windows reserves names such as "Nul.x". Any other character
    that is no plain letter or digit becomes "~", its code point and "~", so that two places
    never share a name.
    """
    signature = unicodedata.normalize("NFC", place).strip()
    return f"{''.join(map(_safe, signature))}_{serial:03}"


def etcs_stem(nid_c: int, nid_bg: int) -> str:
    """Two underscores, where an ATC name has one."""
    return f"ETCS_{nid_c}_{nid_bg}"


def _safe(character: str) -> str:
    if (character.isascii() and character.isalnum()) or character in _LETTERS:
        return character
    return "-" if character == "." else f"~{ord(character):X}~"


def position_ids(layout: Layout) -> list[int | None]:
    """For each ATC group, the NID_BG of its boards if its coder is a JGN30105.

    The places of a room count in plan order: the first adds nothing, the second 1000.
    """
    places: dict[str, list[str]] = defaultdict(list)

    def position_id(group: AtcGroup) -> int | None:
        coder = layout.coder_of(group)
        if coder is None or coder.type != "JGN30105" or group.serial is None:
            return None
        known = places[room_key(coder.room, coder.name)]
        if place_key(group.place) not in known:
            known.append(place_key(group.place))
        derived = group.serial + 1000 * known.index(place_key(group.place))
        return derived if group.position_id is None else group.position_id

    return [position_id(group) for group in layout.plan.atc_groups]


def room_key(room: str | None, coder: str) -> str:
    """A coder with no room given stands in one of its own."""
    return f"room {' '.join(room.lower().split())}" if room else f"coder {coder}"
