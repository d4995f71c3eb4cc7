"""The tracks and lines that a list names: found in the plan, or created."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.matching import loosely
from telegrams.exchange.tables.reading import checked
from telegrams.exchange.transfer import some
from telegrams.messages import msg
from telegrams.plan.km import Chainage
from telegrams.plan.model import Plan
from telegrams.plan.track import Line, Track


def _staying(plan: Plan, entries: Sequence[ListRow]) -> set[tuple[str, str]]:
    """The list's lines and tracks on which it has a group that the plan has on that track. It is
    then the same track, whatever the list calls its line."""
    placed: set[tuple[object, str]] = {(each.nid_bg, each.track) for each in plan.etcs_groups}
    placed |= {(each.label.casefold(), each.track) for each in plan.atc_groups}
    return {
        (values["line"], values["track"])
        for entry in entries
        if (values := entry.values).keys() >= {"line", "track"}
        and (values.get("nid_bg", entry.title.casefold()), values["track"]) in placed
    }


class Tracks:
    def __init__(self, mapped: Mapped, plan: Plan, entries: Sequence[ListRow]) -> None:
        """Gives each entry the name that its track has in the plan."""
        self.mapped, self.plan = mapped, plan
        self.line_of = {track.name: track.line for track in reversed(plan.tracks)}
        self.lines = {line.name: line for line in reversed(plan.lines)}
        self.new_tracks: list[Track] = []
        self.new_lines: list[Line] = []
        self._chainages: dict[str, Chainage] = {}
        self._named: dict[str, set[str]] = defaultdict(set)
        pairs = [e.values for e in entries if "track" in e.values and "line" in e.values]
        for values in pairs:
            self._named[values["track"]].add(values["line"])
        self._require_one_spelling(entries, "line", self.lines)
        self._require_one_spelling(entries, "track", self.line_of)
        shared = any(len(lines) > 1 for lines in self._named.values())
        if shared:
            note = msg("Lines share names of tracks, so each new track is named with its line.")
            mapped.report.notes.append(note)
        staying = _staying(plan, entries)
        for values in pairs:
            known = self.line_of.get(values["track"])
            if known not in (None, values["line"]) and (values["line"], values["track"]) in staying:
                note = msg("These tracks keep their line, though the list names another: {names}.")
                mapped.mention(note, f"{values['track']} ({values['line']} → {known})")
                values["line"] = known
            longer = f"{values['line']} {values['track']}"
            if known != values["line"] and (known or shared or longer in self.line_of):
                values["track"] = longer

    def _require_one_spelling(
        self, entries: Sequence[ListRow], key: str, known: Collection[str]
    ) -> None:
        """Whether "e" is a slip for "E" or another track cannot be told."""
        spellings = {loosely(name): name for name in known}
        for entry in entries:
            name = entry.values.get(key)
            if name is None or name in known:
                continue
            if (first := spellings.setdefault(loosely(name), name)) != name:
                cause = msg("“{name}” is spelt “{other}” elsewhere.", name=name, other=first)
                self.mapped.grid.fault(entry.row, key, cause)

    def place(self, data: dict[str, Any], entries: Sequence[ListRow]) -> None:
        """See to it that the group has a track, and that a track named by the list exists."""
        line = next((e.values["line"] for e in entries if "line" in e.values), None)
        listed = any("track" in entry.values for entry in entries)
        if "track" not in data and not self.plan.tracks and not self.mapped.has("track"):
            data["track"], listed = line or self.plan.name, True
        if "track" not in data:
            return
        if listed and data["track"] not in self.line_of:
            self._create(data["track"], line, entries[0].row)
        known = self.lines.get(self.line_of.get(data["track"], ""))
        if known and known.irregular_km and self.mapped.unit != "km":
            cause = msg(
                "{line} has kilometres that are not 1000 m, so a position must be an address such "
                "as 12+345.",
                line=known.name,
            )
            self.mapped.grid.fault(entries[0].row, "km", cause)

    def chainage(self, track: str) -> Chainage:
        name = self.line_of.get(track, "")
        if name not in self._chainages:
            line = self.lines.get(name)
            self._chainages[name] = Chainage(line.irregular_km if line else {})
        return self._chainages[name]

    def tell(self) -> None:
        if self.new_tracks and not self.mapped.has("track"):
            note = msg("The list names no tracks, so the groups of a line were put on one.")
            self.mapped.report.notes.append(note)
        if self.new_tracks:
            note = msg(
                "Tracks were created, without speeds and gradients: {names}.",
                names=some([track.name for track in self.new_tracks]),
            )
            self.mapped.report.notes.append(note)

    def _create(self, name: str, line: str | None, row: int) -> None:
        candidates = self._named.get(name) or [each.name for each in self.plan.lines]
        if line is None and len(candidates) > 1:
            return self.mapped.lack(row, "line")
        line = line or next(iter(candidates), self.plan.name)
        self.line_of[name] = line
        grid = self.mapped.grid
        data = {"name": name, "line": line}
        track = checked(
            Track, data, lambda path: (grid, row, "line" if "line" in path else "track")
        )
        if track:
            self.new_tracks.append(track)
            if line not in self.lines:
                self.lines[line] = Line(name=line)
                self.new_lines.append(self.lines[line])
        return None
