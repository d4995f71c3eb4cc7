"""A coder, channels, a room and cables for each switchable group."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import count
from math import ceil
from string import ascii_lowercase
from typing import Any

from telegrams.atc.coders import CHANNELS, LONGEST_UNPROTECTED
from telegrams.atc.words import BaliseName
from telegrams.messages import Message, msg
from telegrams.plan.atc import AtcBalise, AtcGroup, Cable, Coder
from telegrams.plan.km import KILOMETRE, Km
from telegrams.plan.layout import Layout
from telegrams.plan.track import Room
from telegrams.proposal.atc.sites import METRE
from telegrams.proposal.atc.tables import ProposedCodeTable
from telegrams.proposal.reconciling import is_typed
from telegrams.proposal.wishes import Purpose, Wish

_SHARED_WITHIN = 250 * METRE
_KEPT_WITHIN = 1000 * METRE
_SPARE = 20
"""Metres of cable, from the room to the track."""
OWN_KEYS = tuple(
    f"balises.{name}.{key}"
    for name in "PABC"
    for key in ("channel", "cable", "offset", "error", "default")
)
"""What the designer can type in a balise without taking over its words."""


class Equipment:
    def __init__(self, layout: Layout) -> None:
        plan, self._layout = layout.plan, layout
        self.wishes: list[Wish] = []
        self._rooms = {room.name: room for room in plan.rooms}
        self._coder_names = set(layout.coders)
        self._wished: set[int] = set()
        self._near: dict[tuple[str, int], list[Room]] = defaultdict(list)
        self._used: dict[str, set[int]] = defaultdict(set)
        for group in plan.atc_groups:
            self._used[group.coder or ""].update(b.channel for b in group.balises if b.channel)
        for euro in plan.etcs_groups:
            self._used[euro.coder or ""].add(euro.channel or 0)
        lines = {track.line for track in plan.tracks}
        for room in plan.rooms:
            mark = room.proposed
            line = (
                mark.of
                if mark and mark.system == "atc"
                else min(lines)
                if len(lines) == 1
                else None
            )
            if line and room.km:
                self._near[line, room.km.km].append(room)

    def equipped(
        self, group: AtcGroup, table: ProposedCodeTable, earlier: AtcGroup | None
    ) -> tuple[AtcGroup, dict[str, Message]]:
        """The group with its balises, rows and coder, and the reasons for those."""
        reasons = dict(table.reasons)
        coder, room = self._coder(group, earlier) if table.switchable else (None, None)
        balises = []
        for index, (name, words) in enumerate(table.fixed.items()):
            old = earlier.balise(name) if earlier else None
            data: dict[str, Any] = {"name": name, "telegram": words, "offset": old and old.offset}
            if coder and words is None:
                if old and not old.fixed:
                    data |= {"error": old.error, "default": old.default}
                data["channel"] = self._channel(coder, old) if coder.has_inputs else None
                data["cable"] = self._cable(group, room, earlier, name)
                reasons[f"balises.{index}.channel"] = msg("A free channel of the coder.")
                reasons[f"balises.{index}.cable"] = msg(
                    "An estimate: the distance to the room, and {spare} m more. Over 300 m it has "
                    "lightning protection (K161125).",
                    spare=_SPARE,
                )
            balises.append(AtcBalise(**data))
        rows = table.rows
        if coder and not coder.has_inputs:
            rows = [row.model_copy(update={"inputs": None}) for row in rows]
        reasons["coder"] = msg("Each switchable group has a coder of its own.")
        update = {"coder": coder and coder.name, "balises": tuple(balises), "rows": tuple(rows)}
        return group.model_copy(update=update), reasons

    def _coder(self, group: AtcGroup, earlier: AtcGroup | None) -> tuple[Coder, Room | None]:
        old = self._layout.coder_of(earlier) if earlier else None
        room = self._rooms.get(old.room or "") if old else None
        mark = old.proposed if old else None
        if old and (not mark or mark.system != "atc" or id(old) in self._wished):
            return old, room
        if not (old and is_typed(old, "room", ())):
            away = self._away(group, room) if room else None
            room = room if away is not None and away <= _KEPT_WITHIN else self._room_near(group)
        if room and room.proposed and room.proposed.system == "atc":
            self._wish_room(room, room, room.proposed.of or "")
        if old:
            self._wished.add(id(old))
            coder = old.model_copy(update={"room": room.name if room else old.room})
        else:
            names = (f"Kodare {group.label}{f' ({n})' * (n > 1)}" for n in count(1))
            name = next(each for each in names if each not in self._coder_names)
            self._coder_names.add(name)
            coder = Coder(name=name, type="JGN30105", room=room and room.name)
        why = msg("It drives the switchable balises of {group}.", group=group.label)
        reasons = {"room": msg("The nearest room within reach of a short cable.")}
        purpose = Purpose("coder", coder.name)
        self.wishes.append(Wish(coder, purpose, why, ("room",), reasons, old))
        return coder, room

    def _away(self, group: AtcGroup, room: Room) -> int | None:
        here = self._layout.position(group)
        there = self._layout.position_at(group.track, room.km) if room.km else None
        return None if here is None or there is None else abs(here - there)

    def _room_near(self, group: AtcGroup) -> Room:
        line, km = self._layout.tracks[group.track].line, group.km
        rooms = [room for n in (km.km - 1, km.km, km.km + 1) for room in self._near[line, n]]
        near = [(away, r) for r in rooms if (away := self._away(group, r)) is not None]
        away, found = min(near, key=lambda each: each[0], default=(KILOMETRE, None))
        if found and away <= _SHARED_WITHIN:
            return found
        name = next(each for each in _room_names(km) if each not in self._rooms)
        room = self._rooms[name] = Room(name=name, km=Km(km.km, km.mm // METRE * METRE))
        self._near[line, km.km].append(room)
        self._wish_room(room, None, line)
        return room

    def _wish_room(self, room: Room, earlier: Room | None, line: str) -> None:
        if id(room) not in self._wished:
            self._wished.add(id(room))
            why = msg("It houses the coders of the groups around it.")
            reasons = {"name": msg("It is named by its km (K161711).")}
            self.wishes.append(Wish(room, Purpose("room", line), why, ("km",), reasons, earlier))

    def _channel(self, coder: Coder, old: AtcBalise | None) -> int | None:
        if old and old.channel:
            self._used[coder.name].add(old.channel)
            return old.channel
        free = next((each for each in CHANNELS if each not in self._used[coder.name]), None)
        self._used[coder.name].add(free or 0)
        return free

    def _cable(
        self, group: AtcGroup, room: Room | None, earlier: AtcGroup | None, name: BaliseName
    ) -> Cable | None:
        """One that is typed has been measured, and holds while the group stays."""
        old = earlier.balise(name) if earlier else None
        away = self._away(group, room) if room else None
        if earlier and old and not old.fixed:
            stays = (earlier.track, earlier.km) == (group.track, group.km)
            if away is None or (stays and is_typed(earlier, f"balises.{name}.cable", ())):
                return old.cable
        if away is None:
            return None
        length = Decimal(10 * ceil(away / (10 * METRE)) + _SPARE)
        return Cable(length=length, lightning_protected=length > LONGEST_UNPROTECTED)


def _room_names(km: Km) -> Iterator[str]:
    digits = f"{km.km % 1000:03}"
    for letter in ("", *ascii_lowercase):
        yield from (f"Skåp {digits}{number}{letter}" for number in range(1, 10))
    yield from (f"Skåp {digits}0 {number}" for number in count(1))
