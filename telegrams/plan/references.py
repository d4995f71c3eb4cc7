"""Where one object of a plan names another."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from telegrams.plan.marks import remarked
from telegrams.plan.values import Item

# By section: the path to a name, and the sections in which it may stand.
# A star is each element of a list, or each key of a mapping.
_Paths = dict[str, tuple[str, ...]]
_TRACK: _Paths = {"track": ("tracks",)}
_LEGS: _Paths = {"legs.*.track": ("tracks",)}
_BLOCKING: _Paths = {"blocking.*": ("track_circuits",)}
_ROUTE: _Paths = {
    "entry": ("signal_points",),
    "exit": ("signal_points",),
    "via.*.points": ("points", "track_crossings"),
}
_REFERENCES: dict[str, _Paths] = {
    "tracks": {"line": ("lines",)},
    "points": _TRACK | _BLOCKING | {"branch.track": ("tracks",)},
    "track_crossings": _TRACK | {"other.track": ("tracks",)},
    "joins": {"ends.*.track": ("tracks",)},
    "buffer_stops": _TRACK,
    "derailers": _TRACK | _BLOCKING,
    "insulated_joints": _TRACK,
    "track_circuits": _TRACK | {"feed.track": ("tracks",), "relays.*.track": ("tracks",)},
    "level_crossings": _TRACK,
    "distant_signals": _TRACK | {"main": ("signal_points",)},
    "forbidden_routes": {f"route.{path}": to for path, to in _ROUTE.items()},
    "simultaneous_routes": {
        f"{which}.{path}": to for which in ("first", "second") for path, to in _ROUTE.items()
    },
    "coders": {"room": ("rooms",)},
    "atc_groups": _TRACK
    | {
        "coder": ("coders",),
        "proposed.of": ("signal_points", "distant_signals", "level_crossings", "points"),
        "belongs_to": ("signal_points", "distant_signals", "level_crossings"),
        "rows.*.leads_to.*": ("routes", "signal_points", "tracks"),
    },
    "etcs_groups": _TRACK
    | {
        "coder": ("coders",),
        "proposed.of": ("signal_points", "distant_signals", "level_crossings", "points"),
        "rbc": ("rbcs",),
        "roles.*.border": ("etcs_groups",),
        "roles.*.rbc_rising": ("rbcs",),
        "roles.*.rbc_falling": ("rbcs",),
        "roles.*.route": ("routes",),
    },
    "metal_masses": _TRACK,
    "speed_restrictions": _TRACK,
    "covers": _LEGS | {"renew_at.*": ("etcs_groups",)},
    "signal_points": _TRACK,
    "shunting_areas": _LEGS | {"limits.*": ("signal_points",)},
    "routes": _LEGS | {"aspects.*": ("atc_groups", "etcs_groups")},
}


class Reference(NamedTuple):
    source: Item
    path: tuple[str | int, ...]
    name: str
    sections: tuple[str, ...]

    @property
    def field(self) -> str:
        return ".".join(map(str, self.path))

    @property
    def follows(self) -> bool:
        """The next proposal mends it, so it does not keep a layout object from being removed."""
        proposed = getattr(self.source, "proposed", None)
        return self.path[0] == "proposed" or bool(
            proposed and self.path[0] in ("belongs_to", "rows", "roles")
        )

    @property
    def loose(self) -> bool:
        """It may name what the plan does not list: a room, a km, or a route of the layout."""
        keys = {"belongs_to", "leads_to", "proposed"}
        return self.sections == ("rooms",) or not keys.isdisjoint(self.path)


def references(item: Item) -> Iterator[Reference]:
    for pattern, sections in _REFERENCES.get(item.section, {}).items():
        for path, name in _follow(item, pattern):
            yield Reference(item, path, name, sections)


def sections_that_name(section: str) -> list[str]:
    return [
        source
        for source, paths in _REFERENCES.items()
        if any(section in targets for targets in paths.values())
    ]


def renamed(item: Item, section: str, old: str, new: str) -> Item:
    """The item as it reads after an object of `section` has changed its label."""
    stale = [each for each in references(item) if each.name == old and section in each.sections]
    if not stale:
        return item
    data = item.data()
    for reference in stale:
        holder: Any = data
        for step in reference.path[:-1]:
            holder = holder[step]
        if reference.path[0] == "aspects":
            holder[new] = holder.pop(old)
        else:
            holder[reference.path[-1]] = new
    return remarked(item, type(item).model_validate(data))


def _follow(item: Item, pattern: str) -> list[tuple[tuple[str | int, ...], str]]:
    if "." not in pattern:
        name = getattr(item, pattern)
        return [] if name is None else [((pattern,), name)]
    found: list[tuple[tuple[str | int, ...], Any]] = [((), item)]
    for step in pattern.split("."):
        holders, found = found, []
        for path, holder in holders:
            if step != "*":
                if (value := getattr(holder, step)) is not None:
                    found.append(((*path, step), value))
            elif isinstance(holder, dict):
                found += [((*path, key), key) for key in holder]
            else:
                found += [((*path, index), each) for index, each in enumerate(holder)]
    return found
