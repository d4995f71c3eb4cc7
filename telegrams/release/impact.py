"""What a change touches: the topics of the questions, and the facets of each group's files.

Every table here errs towards asking. A section, key or line that it does not name touches all.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import Flag, auto
from functools import cached_property
from typing import NamedTuple

from telegrams.codefiles.envelope import Block
from telegrams.plan.atc import AtcGroup
from telegrams.plan.compare import Change, compare
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.model import Plan
from telegrams.plan.references import references
from telegrams.plan.values import Item
from telegrams.release.vicinity import Vicinity

MOST_CAUSES = 5

PlanObject = tuple[str, str]
"""A section and a label."""


class Topic(Flag):
    """A kind of data that a question can depend on."""

    TRACK = auto()
    SIGNALS = auto()
    CIRCUITS = auto()
    ROUTES = auto()
    TRAINS = auto()
    CODERS = auto()
    CABLES = auto()
    NAMES = auto()
    PLACES = auto()
    """Where ATC groups lie, and which there are."""
    WORDS = auto()
    SIGNAL_WORDS = auto()
    """The words of an ATC group that is not a board."""
    ROWS = auto()
    FAULTS = auto()
    EUROBALISES = auto()
    ETCS_SETTINGS = auto()
    RBCS = auto()
    COVERS = auto()
    PROJECT = auto()
    ALL = 2**18 - 1


class Facet(Flag):
    """A side of a group that an item of a checklist can depend on."""

    IDENTITY = auto()
    PLACE = auto()
    BALISES = auto()
    TIMING = auto()
    INPUTS = auto()
    CHANNELS = auto()
    BOARDS = auto()
    WORDS = auto()
    FAULTS = auto()
    ALL = 2**9 - 1


class ChangedFile(NamedTuple):
    """A code file's lines before and after. None stands for absent."""

    group: PlanObject
    before: Sequence[Block] | None
    after: Sequence[Block] | None


_NO_TOPIC, _NO_FACET = Topic(0), Facet(0)
_WIRING = Facet.TIMING | Facet.INPUTS | Facet.CHANNELS | Facet.BOARDS
_LAYOUT = Topic.TRACK | Topic.SIGNALS | Topic.CIRCUITS
_BOARDS = ("HT", "OT", "OTV")
_SIGNALS = ("HS", "FS", "RFsi", "FFsi", "LB", "SH")

_SECTIONS = {
    section: topics
    for sections, topics in {
        "lines tracks points track_crossings joins buffer_stops derailers": Topic.TRACK,
        "level_crossings metal_masses speed_restrictions": Topic.TRACK,
        "signal_points distant_signals shunting_areas": Topic.SIGNALS,
        "forbidden_routes simultaneous_routes": Topic.SIGNALS,
        "insulated_joints track_circuits": Topic.CIRCUITS,
        "rooms": Topic.CODERS | Topic.CABLES,
        "rbcs": Topic.RBCS,
        "covers": Topic.COVERS,
        "routes": Topic.ROUTES,
        "trains": Topic.TRAINS,
        "dispensations": _NO_TOPIC,  # Each is a warning to accept.
    }.items()
    for section in sections.split()
}
_KEYS: dict[str, dict[str, tuple[Topic, Facet]]] = {
    "settings": {
        "name": (Topic.NAMES, _NO_FACET),
        "main_number": (Topic.NAMES | Topic.PROJECT, _NO_FACET),
        "national_rules|interlocking": (Topic.ALL, Facet.WORDS | Facet.FAULTS),
        "placing": (_NO_TOPIC, _NO_FACET),  # Only proposals read it.
        "etcs": (Topic.ETCS_SETTINGS | Topic.EUROBALISES, _NO_FACET),
    },
    "coders": {
        "supply_volts": (Topic.CODERS, _NO_FACET),
        "revision": (Topic.CODERS, Facet.TIMING),
        "room": (Topic.CODERS | Topic.CABLES, Facet.BOARDS),
        "shared_inputs": (Topic.CODERS, Facet.INPUTS),
        "name|type": (Topic.CODERS | Topic.CABLES, _WIRING | Facet.FAULTS),
    },
    "atc_groups": {
        "type|place|name|serial": (Topic.NAMES | Topic.PLACES, Facet.ALL),
        r"track|km|direction|marker|belongs_to|balises\.\d+\.offset": (
            Topic.PLACES,
            Facet.PLACE | Facet.WORDS,
        ),
        r"balises\.\d+\.name": (Topic.PLACES | Topic.WORDS, Facet.ALL),
        r"balises\.\d+\.telegram": (Topic.WORDS, Facet.WORDS),
        r"balises\.\d+\.cable": (Topic.CABLES, Facet.CHANNELS),
        r"coder|balises\.\d+\.channel": (Topic.CODERS | Topic.CABLES, _WIRING | Facet.FAULTS),
        "position_id": (Topic.CODERS, Facet.BOARDS),
        r"analysis|balises\.\d+\.(error|default)": (Topic.FAULTS, Facet.FAULTS),
        r"rows\.\d+\.inputs": (Topic.ROWS, Facet.INPUTS | Facet.WORDS),
        "rows": (Topic.ROWS | Topic.WORDS, Facet.WORDS),
    },
    "etcs_groups": {
        "coder|channel|position_id": (Topic.EUROBALISES | Topic.CODERS | Topic.CABLES, _WIRING),
        "track|km|direction|spacing": (Topic.EUROBALISES, Facet.PLACE | Facet.WORDS),
        "roles": (Topic.EUROBALISES, Facet.PLACE | Facet.WORDS | Facet.INPUTS),
        "packets|linked": (Topic.EUROBALISES, Facet.WORDS),
        "rbc": (Topic.RBCS, Facet.WORDS),
        "name|nid_bg|nid_c|balises": (Topic.EUROBALISES, Facet.ALL),
    },
}
"""By section: how a changed key's path begins, and what it touches. The first that fits counts."""

_LINES = {
    "file name|system|il name|balise group name": Facet.IDENTITY,
    "t1": Facet.TIMING,
    "input configuration|input pin signal configuration|inputs": Facet.INPUTS,
    "channel number": Facet.CHANNELS,
    "board position id": Facet.BOARDS,
    r"error telegram \d": Facet.FAULTS,
    "aspect|telegram|interlocking telegram|balise default telegram": Facet.WORDS,
}
"""By the label of a code file's line. "Group" is left out: another group's file is a new one."""


class Impact:
    """What differs between two plans and their files, and all that depends on that.

    Each answer is a list of causes: the labels of the changed objects. It is empty if untouched.
    """

    def __init__(self, before: Plan | None, after: Plan, files: Iterable[ChangedFile] = ()) -> None:
        self.before, self.after = before, after
        self.changes = compare(before, after)
        self._topics: dict[Topic, dict[str, None]] = defaultdict(dict)
        self._facets: dict[PlanObject, dict[str, Facet]] = defaultdict(dict)
        self._open: list[AtcGroup] = []
        self._edited = {(each.section, each.label) for each in self.changes}
        if before is not None:
            touched = [(change, *_touched_by(change)) for change in self.changes]
            asked = {(c.section, c.label) for c, _, facets in touched if facets & Facet.WORDS}
            # The groups that a change nearby can still add something to.
            self._open = [g for g in after.atc_groups if (g.section, g.label) not in asked]
            for change, topics, facets in touched:
                self._follow(change, topics, facets)
            for file in files:
                self._follow_file(file)

    def on_topics(self, topics: Topic) -> list[str]:
        if self.before is None:
            return [self.after.name]
        found = (causes for topic, causes in self._topics.items() if topic & topics)
        return list(dict.fromkeys(cause for causes in found for cause in causes))

    def on_group(self, group: PlanObject, facets: Facet = Facet.ALL) -> list[str]:
        if self.before is None:
            return [group[1]]
        return [cause for cause, found in self._facets.get(group, {}).items() if found & facets]

    def touches_finding(self, section: str, label: str) -> bool:
        """Whether a warning on this object must be weighed again, though it reads the same."""
        if (section, label) in self._edited or self.on_group((section, label)):
            return True
        if section in ("coders", "rooms"):
            return bool(self.on_topics(Topic.CODERS | Topic.CABLES | Topic.ROWS))
        wide = _LAYOUT | Topic.ETCS_SETTINGS | Topic.TRAINS
        if self.on_topics(wide | Topic.ROUTES if section == "routes" else wide):
            return True
        item = self._items.get((section, label))
        return item is not None and any(
            (target, each.name) in self._edited
            for each in references(item)
            for target in each.sections
        )

    @cached_property
    def _items(self) -> dict[PlanObject, Item]:
        return {(each.section, each.label): each for each in self.after.items()}

    @cached_property
    def _groups(self) -> list[AtcGroup | EtcsGroup]:
        return [*self.after.atc_groups, *self.after.etcs_groups]

    @cached_property
    def _by_coder(self) -> dict[str | None, list[AtcGroup | EtcsGroup]]:
        found: dict[str | None, list[AtcGroup | EtcsGroup]] = defaultdict(list)
        for group in self._groups:
            if group.coder:
                found[group.coder].append(group)
        return found

    @cached_property
    def _vicinity(self) -> Vicinity:
        assert self.before is not None
        return Vicinity(self.before, self.after)

    def _touch(self, groups: Iterable[AtcGroup | EtcsGroup], facets: Facet, cause: str) -> None:
        for group in groups if facets else ():
            self._mark((group.section, group.label), facets, cause)

    def _mark(self, group: PlanObject, facets: Facet, cause: str) -> None:
        marks = self._facets[group]
        marks[cause] = marks.get(cause, _NO_FACET) | facets

    def _follow(self, change: Change, topics: Topic, facets: Facet) -> None:
        cause, sides = change.label, [each for each in (change.before, change.after) if each]
        groups = [each for each in sides if isinstance(each, AtcGroup | EtcsGroup)]
        for group in groups:
            topics |= _implied(group, topics)
            self._touch([group], facets, cause)
            if topics & Topic.CODERS or facets & Facet.INPUTS:
                shared = facets & (Facet.INPUTS | Facet.CHANNELS | Facet.BOARDS)
                self._touch(self._by_coder.get(group.coder, ()), shared, cause)
        if change.section == "coders":
            self._touch(self._by_coder.get(cause, ()), facets, cause)
        elif change.section == "rooms":
            for coder in (each for each in self.after.coders if each.room == cause):
                self._touch(self._by_coder.get(coder.name, ()), Facet.BOARDS, cause)
        elif topics == Topic.ALL and not groups:
            self._touch(self._groups, facets, cause)
        self._touch(self._typed_by(change, topics), Facet.WORDS, cause)
        self._topics[topics][cause] = None

    def _typed_by(self, change: Change, topics: Topic) -> Iterator[AtcGroup | EtcsGroup]:
        """The groups whose typed words or packets may be wrong now, with not a byte changed."""
        moved = [each for each in (change.before, change.after) if isinstance(each, AtcGroup)]
        if topics & (_LAYOUT | Topic.PLACES):
            self._open = [each for each in self._open if not self._has_causes_enough(each)]
            anywhere = bool(topics & _LAYOUT) or not moved
            aiming = (g for g in self._open if anywhere or any(_may_aim_at(g, t) for t in moved))
            yield from self._vicinity.near(change, aiming)
        if topics & Topic.ROUTES:
            yield from (g for g in self.after.atc_groups if any(row.leads_to for row in g.rows))
        if topics & (_LAYOUT | Topic.EUROBALISES | Topic.RBCS | Topic.COVERS):
            yield from self._with_typed_packets

    def _has_causes_enough(self, group: AtcGroup) -> bool:
        """Keeps a change of thousands of groups from marking each with every other."""
        return len(self.on_group((group.section, group.label), Facet.WORDS)) > MOST_CAUSES

    @cached_property
    def _with_typed_packets(self) -> list[EtcsGroup]:
        return [each for each in self.after.etcs_groups if each.packets]

    def _follow_file(self, file: ChangedFile) -> None:
        """The bytes decide too, since other code may write another file of the same plan."""
        facets, (section, label) = _differing(file), file.group
        self._mark(file.group, facets, label)
        topics = Topic.NAMES if file.before is None and section == "atc_groups" else _NO_TOPIC
        group = self._items.get(file.group)
        if isinstance(group, AtcGroup | EtcsGroup) and group.coder and facets & _WIRING:
            topics |= Topic.CODERS  # A position ID follows from serials and the groups' order.
        if isinstance(group, AtcGroup):
            topics |= Topic.WORDS if facets & Facet.WORDS else _NO_TOPIC
            topics |= Topic.FAULTS if facets & Facet.FAULTS and group.rows else _NO_TOPIC
            topics |= _implied(group, topics)
        self._topics[topics][label] = None


def _touched_by(change: Change) -> tuple[Topic, Facet]:
    """Nothing, if only a proposal's marks differ."""
    topics, facets = _NO_TOPIC, _NO_FACET
    keys = _KEYS.get(change.section, {})
    otherwise = _SECTIONS.get(change.section, Topic.ALL), Facet.ALL
    for each in change.differences:
        fitting = (found for start, found in keys.items() if re.match(rf"({start})\b", each.field))
        topic, facet = next(fitting, otherwise)
        topics, facets = topics | topic, facets | facet
    return topics, facets


def _implied(group: AtcGroup | EtcsGroup, topics: Topic) -> Topic:
    more = _NO_TOPIC
    if group.coder and topics & (Topic.PLACES | Topic.EUROBALISES):
        more |= Topic.CABLES
    if isinstance(group, EtcsGroup):
        return more | (Topic.ROWS if group.coder and topics & Topic.EUROBALISES else _NO_TOPIC)
    if topics & Topic.WORDS:
        more |= Topic.ROWS if group.rows else _NO_TOPIC
        more |= _NO_TOPIC if group.kind in _BOARDS else Topic.SIGNAL_WORDS
    return more


def _may_aim_at(group: AtcGroup, target: AtcGroup) -> bool:
    """A signal's distances end at signal groups, and a warning board's at boards."""
    kinds = {group.kind, target.kind}
    return kinds.isdisjoint(_BOARDS) or kinds.isdisjoint(_SIGNALS)


def _differing(file: ChangedFile) -> Facet:
    if file.before is None or file.after is None or len(file.before) != len(file.after):
        return Facet.ALL
    facets = _NO_FACET
    for old, new in zip(file.before, file.after, strict=True):
        for label in {label for label, _ in (*old, *new)} if old != new else ():
            if [v for n, v in old if n == label] != [v for n, v in new if n == label]:
                fitting = (f for names, f in _LINES.items() if re.fullmatch(names, label.lower()))
                facets |= next(fitting, Facet.ALL)
    return facets or Facet.ALL
