"""The designations of the groups (TRVINFRA-00301, 15.2.8)."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import count
from string import ascii_lowercase
from typing import NamedTuple

from telegrams.derive.belonging import bare
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading
from telegrams.network.objects import ObjectIndex
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import Km
from telegrams.plan.model import Plan
from telegrams.plan.signals import SignalPoint
from telegrams.plan.topology import LevelCrossing, Points
from telegrams.plan.values import UNKNOWN
from telegrams.proposal.atc.sites import DISTANT_KINDS, METRE, AtcGroupSite, Sites, faces
from telegrams.proposal.atc.ways_to_signals import Leads

PROVISIONAL = "Prov"
"""The place of a group whose signal has none."""

_LONGEST = 52
_REASONS = {
    "HS": msg("It has the designation of its signal (K161733)."),
    "FS": msg("It has the number of its main signal (K161733)."),
    "RFsi": msg("It has the number of its main signal (K161735)."),
    "FFsi": msg("It has the number of its main signal (K161736)."),
    "LB": msg("It is named after the signal before it (K161738)."),
    "SH": msg("It is named by its speed, and if need be its km (K161740)."),
}
_BY_KM = msg("It is named by its km (K161742).")


class Designation(NamedTuple):
    place: str
    name: str


def name_reason(site: AtcGroupSite) -> Message:
    return _REASONS.get(site.kind, _BY_KM)


class Names:
    def __init__(self, sites: Sites, leads: Leads) -> None:
        self._sites, self._leads = sites, leads
        plan = sites.network.plan
        named: list[SignalPoint | LevelCrossing | Points]
        named = [*plan.signal_points, *plan.level_crossings, *plan.points]
        self._items = named
        self._named: ObjectIndex[SignalPoint | LevelCrossing | Points] = sites.network.index(named)
        self.plain = {site: self._plain(site) for site in sites.all}
        """Before those that are alike are told apart."""

    def unique(
        self, plan: Plan, earlier: Mapping[AtcGroupSite, AtcGroup]
    ) -> dict[AtcGroupSite, Designation]:
        """A group keeps its name for as long as that fits it."""
        taken = {group.label for group in plan.atc_groups}
        alike = Counter((site.kind, *plain) for site, plain in self.plain.items())
        found = {}
        for site, (place, name) in self.plain.items():
            old = earlier.get(site)
            place = old.place if old else place
            if old and (not old.proposed or self._still_fits(site, old.name, name)):
                found[site] = Designation(place, old.name)
                continue
            variants = self._variants(site, name, alike[site.kind, *self.plain[site]] > 1)
            name = next(each for each in variants if f"{site.kind} {place} {each}" not in taken)
            taken.add(f"{site.kind} {place} {name}")
            found[site] = Designation(place, name)
        return found

    def _still_fits(self, site: AtcGroupSite, old: str, name: str) -> bool:
        if site.kind == "SH":
            return old.split()[0] == name
        return name in (bare(old), old.rstrip(ascii_lowercase))

    def _variants(self, site: AtcGroupSite, name: str, several: bool) -> Iterator[str]:
        if not several:
            yield name
        if site.kind == "SH":
            name = f"{name} {self._km(site)}"
            yield name
        if site.kind not in ("HS", *DISTANT_KINDS):
            yield from (name + letter for letter in ascii_lowercase)
        yield from (f"{name}:{number}" for number in count(1))

    def _km(self, site: AtcGroupSite) -> str:
        km = self._sites.network.address(site.heading)
        return str(Km(km.km, km.mm // METRE * METRE))

    def _plain(self, site: AtcGroupSite) -> Designation:
        if signal := self._signal(site):
            name = bare(signal.name)[:_LONGEST] or signal.name[:_LONGEST]
            return Designation(_known(signal.place), name + "LB" * (site.kind == "LB"))
        name = f"{site.speed:f}" if site.kind == "SH" else self._km(site)
        return Designation(
            _known(site.item.place if site.item else self._nearest_place(site)), name
        )

    def _signal(self, site: AtcGroupSite) -> SignalPoint | None:
        main: AtcGroupSite | None = site if site.kind == "HS" else None
        if site.kind in DISTANT_KINDS:
            mains = [lead.main for lead in self._leads.of(site) if lead.main]
            main = next((each for each in mains if each.of == site.of), next(iter(mains), None))
        elif site.kind == "LB":
            behind = self._sites.index.first(
                site.heading.turned(), lambda e: e.item.kind == "HS" and not faces(e, "HS")
            )
            main = behind[0].item if behind else None
        return main.item if main and isinstance(main.item, SignalPoint) else None

    def _nearest_place(self, site: AtcGroupSite) -> str:
        both = (site.heading, site.heading.turned())
        near = [each for start in both for each in self._named.first(start)]
        if near:
            return min(near, key=lambda each: each.distance).item.place
        return self._place_beside(site.heading)

    def _place_beside(self, place: Heading) -> str:
        """For a track that leads to nothing named: that of the nearest km on its line."""
        network = self._sites.network
        line = network.layout.tracks[place.track].line
        position = network.rulers[place.track].to_line(place.at)
        row = self._by_line.get(line, [])
        at = bisect_left(row, (position, ""))
        beside = row[max(at - 1, 0) : at + 1]
        return min(beside, key=lambda each: abs(each[0] - position))[1] if beside else UNKNOWN

    @cached_property
    def _by_line(self) -> dict[str, list[tuple[int, str]]]:
        network, found = self._sites.network, defaultdict(list)
        for item in self._items:
            if at := network.heading(item):
                line = network.layout.tracks[at.track].line
                found[line].append((network.rulers[at.track].to_line(at.at), item.place))
        return {line: sorted(row) for line, row in found.items()}


def _known(place: str) -> str:
    return PROVISIONAL if place == UNKNOWN else place
