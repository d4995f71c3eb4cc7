"""A path into the plan's data, in the words of the workbook."""

from itertools import groupby

from telegrams.exchange.vocabulary import HEADINGS, SHEETS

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


def field_title(path: str) -> str:
    """`speeds.0.1` is "Speeds 1 / Speed (km/h)". Places in lists are counted from 1."""
    steps = path.split(".")
    if len(steps) == 3 and steps[0] in _PAIRS and steps[2] in ("0", "1"):
        steps[2] = _PAIRS[steps[0]][int(steps[2])]
    titles: list[str] = []
    for is_place, run in groupby(steps, str.isdecimal):
        if is_place and titles:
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
