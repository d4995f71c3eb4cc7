"""A path into the plan's data, and the value there, in the words of the workbook."""

import json
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from telegrams.exchange.vocabulary import HEADINGS, SHEETS, VALUES
from telegrams.messages import msg

_PAIRS = {
    "speeds": ("from", "speed"),
    "gradients": ("from", "gradient"),
    "irregular_km": ("kilometre", "length"),
}
_LISTS = {
    "aspects": "routes.aspects",
    "brake_steps": "trains.brake_steps",
    "gradients": "tracks.gradients",
    "irregular_km": "lines.irregular_km",
    "legs": "routes.legs",
    "relays": "track_circuits.relays",
    "roles": "etcs_groups.roles",
    "rows": "atc_groups.rows",
    "speed_sections": "tracks.speed_sections",
    "speeds": "tracks.speeds",
}
_ELEMENTS = {"rows": "aspect", "balises": "balise", "roles": "role"}
"""The heading of one element of a list."""
_CHOICES = {
    *("approach", "brake_position", "direction", "end", "inbound", "interlocking", "kind", "leg"),
    *("operation", "side", "turn", "up_direction"),
}
"""The keys whose values are fixed words. Any other text is the user's own, and stays as typed."""
_LONG_CHOICES = {
    "special route": msg("special route"),
    "simplified route": msg("simplified route"),
    "shunting route": msg("shunting route"),
    "local release area": msg("local release area"),
    "passenger-p": msg("passenger train in P"),
    "freight-p": msg("freight train in P"),
    "freight-g": msg("freight train in G"),
}


def value_title(path: str, value: Any) -> str:
    """The value at a path, in the reader's language: `rising` is "stigande"."""
    if isinstance(value, bool):
        return VALUES.title("yes" if value else "no")
    if not isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if path.rpartition(".")[2] not in _CHOICES or path.startswith("aspects."):
        return value
    return str(_LONG_CHOICES.get(value) or VALUES.title(value))


def field_title(path: str, names: Sequence[str] = ()) -> str:
    """`speeds.0.1` is "Speeds 1 / Speed (km/h)". Places in lists are counted from 1.

    With the `names` of a Difference, `rows.1.telegrams.A` is "Aspect Kör 40 / Balise A".
    """
    steps, called = path.split("."), iter(names)
    if steps[0] == "rows" and steps[2:3] == ["telegrams"] and len(steps) == 4:
        return f"{field_title('.'.join(steps[:2]), names)} / {HEADINGS.title('balise')} {steps[3]}"
    if len(steps) == 3 and steps[2] == _ELEMENTS.get(steps[0]) == "aspect" and names:
        steps[2] = "name"
    if len(steps) == 3 and steps[0] in _PAIRS and steps[2] in ("0", "1"):
        steps[2] = _PAIRS[steps[0]][int(steps[2])]
    titles: list[str] = []
    for is_place, run in groupby(steps, str.isdecimal):
        if is_place and titles and (name := next(called, "")):
            if steps[0] in _ELEMENTS and len(titles) == 1:
                titles[-1] = HEADINGS.title(_ELEMENTS[steps[0]])
            titles[-1] += f" {name}"
        elif is_place and titles:
            first = 0 if steps[0] == "irregular_km" else 1  # its keys are kilometres, not places
            titles[-1] += " " + ".".join(str(int(step) + first) for step in run)
        else:
            titles += _titles(list(run))
    return " / ".join(titles)


def _titles(keys: list[str]) -> list[str]:
    """One heading may stand for several keys, as that of `cable.length` does."""
    path = ".".join(keys)
    if keys[0] not in _LISTS and (title := HEADINGS.title(path)) != path:
        return [title]
    return [SHEETS.title(_LISTS[key]) if key in _LISTS else HEADINGS.title(key) for key in keys]
