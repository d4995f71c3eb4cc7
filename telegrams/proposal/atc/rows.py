"""What each group sends, as values. `tables.py` makes words of them."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from telegrams.atc import tables
from telegrams.atc.aspect_names import FULL_SPEED
from telegrams.atc.tables import NO_MESSAGE, WordTableEntry
from telegrams.atc.words import Xyz
from telegrams.messages import Message, joined, msg
from telegrams.plan.km import metres
from telegrams.proposal.atc import patterns
from telegrams.proposal.atc.approaches import has_room
from telegrams.proposal.atc.aspects import SHORT, STOP, Aspects, Expectation, Showing
from telegrams.proposal.atc.restrictions import TOP, Restrictions, raised_to, signal_speed
from telegrams.proposal.atc.sites import (
    DISTANT_KINDS,
    METRE,
    SIGNAL_KINDS,
    AtcGroupSite,
    Note,
    Sites,
    faces,
    whole,
)
from telegrams.proposal.atc.ways_to_signals import Lead

LATER_STOP_CODE = 1
_FINE_STEP, _COARSEST_STEP = 25 * METRE, 100 * METRE


@dataclass(frozen=True)
class ProposedRow:
    """`a` and `distance` are None where no code is known. `fall` is None unless trains brake."""

    a: Xyz | None
    a_reason: Message
    distance: WordTableEntry[tuple[int, int]] | None
    distance_reason: Message
    fall: Decimal | None = None
    prefix: Xyz | None = None
    prefix_reason: Message | None = None
    aspect: str = ""
    means: str | None = None
    leads_to: tuple[str, ...] = ()
    lamps: frozenset[int] = frozenset()
    case: Hashable = None
    any_fall: bool = False
    """A later group that fails starts the braking anew, from the speed of this row's curve."""


def coded(length: int, up: bool = False) -> WordTableEntry[tuple[int, int]] | None:
    found = tables.DISTANCES.at_least(metres(length)) if up else None
    return found or tables.DISTANCES.at_most(metres(length))


def speed_code(speed: Decimal) -> int:
    return (tables.SIGNAL_SPEEDS.at_most(speed) or tables.SIGNAL_SPEEDS.entries[0]).code


class SignalRows:
    """With `careful`, no row raises the speed, or ends a restriction, before the next main signal:
    a B balise that fails beside a C balise sends a short distance."""

    def __init__(
        self, sites: Sites, aspects: Aspects, restrictions: Restrictions, careful: bool
    ) -> None:
        self._careful = careful
        self._sites, self._aspects, self._restrictions = sites, aspects, restrictions

    def of_main(self, site: AtcGroupSite) -> list[ProposedRow]:
        shown = self._aspects.showings[site]
        site.notes += [Note("rows", each.reason) for each in shown if each.lowered]
        rows = _named([self._main(site, each) for each in shown])
        stop = msg("Stop. No input is active, so a dark signal says stop too.")
        x = min((row.a.x for row in rows if row.a), default=4)
        distance = rows[0].distance if rows else tables.DISTANCES.entries[0]
        unused = msg("The distance has no effect at stop.")
        return [ProposedRow(Xyz(x, 0, 0), stop, distance, unused, aspect="Stopp"), *rows]

    def of_distant(self, site: AtcGroupSite, leads: list[Lead]) -> list[ProposedRow]:
        rows = []
        for lead in leads:
            expected = self._aspects.expectations(lead)
            for expect in expected:
                exact = (entry := coded(min(lead.lengths))) and entry.value == metres(
                    max(lead.lengths)
                )
                most = self._early_limit(lead) if self._careful or not exact else TOP
                row = self._ahead(lead, NO_MESSAGE, expect, most, False)
                rows.append(replace(row, aspect=row.aspect.capitalize().replace("0p", "0P")))
            if not expected:
                row = self._linking(site, lead, NO_MESSAGE)
                lamps = frozenset({patterns.EXPECT_PROCEED})
                rows.append(replace(row, aspect="Vänta kör 80", lamps=lamps))
        return _named(rows)

    def of_link(self, site: AtcGroupSite) -> list[ProposedRow]:
        paths = tuple(path for path, _ in self._sites.to_next(site.heading, *SIGNAL_KINDS))
        return [self._linking(site, Lead(None, paths, (None,) * len(paths)), NO_MESSAGE)]

    def _main(self, site: AtcGroupSite, shown: Showing) -> ProposedRow:
        lead, speed, expect = shown.lead, shown.speed or TOP, shown.expect
        if expect is None:
            row = self._linking(site, lead, speed_code(speed))
        else:
            row = self._combined(lead, speed, expect)
        figure = 40 if shown.figure == SHORT else shown.figure
        ahead = f", {row.aspect}" if row.aspect else ""
        lamp = patterns.ONE_GREEN if shown.figure == FULL_SPEED else patterns.TWO_GREENS
        return replace(
            row,
            a=row.a if shown.speed else None,
            a_reason=joined([shown.reason, row.a_reason], " "),
            aspect=f"Kör {figure}{' kort väg' * (shown.figure == SHORT)}{ahead}",
            means=f"Kör {SHORT}{ahead}" if shown.figure == SHORT else None,
            lamps=row.lamps | {lamp},
            case=(row.case, shown.figure if lamp == patterns.TWO_GREENS else 0),
        )

    def _combined(self, lead: Lead, speed: Decimal, expect: Expectation) -> ProposedRow:
        """A distance to a higher speed is rounded up, which takes ways of one length."""
        reached = [raised_to(self._sites, path, speed) for path in lead.paths]
        alike = len(set(zip(lead.lengths, reached, strict=True))) == 1
        most = speed if self._careful else TOP if alike else min(reached)
        if expect.speed >= max(reached):
            expect = expect._replace(beyond=0)
        raising = not expect.beyond and min(expect.speed, most) > max(reached)
        row = self._ahead(lead, speed_code(speed), expect, most, raising)
        return row if min(expect.speed, most) < max(reached) else replace(row, fall=None)

    def _early_limit(self, lead: Lead) -> Decimal:
        """A distant message raises the main speed where its distance ends, before the signal."""
        found = []
        for path in lead.paths:
            start = 0 if self._careful else min(lead.lengths) - _COARSEST_STEP
            found += [each for each in self._restrictions.on(path) if each.end >= start]
        return signal_speed(found)

    def _ahead(
        self, lead: Lead, y: int, expect: Expectation, most: Decimal, raising: bool
    ) -> ProposedRow:
        length, target = min(lead.lengths), lead.main.of if lead.main else msg("the buffer stop")
        if self._careful and not expect.later:
            expect = expect._replace(beyond=0)
        release, release_reason = self._aspects.release_speed(lead)
        speed = expect.speed if expect.beyond else min(expect.speed, most)
        reason = msg("{target} allows {speed} km/h at this aspect.", target=target, speed=speed)
        if expect.later:
            reason = msg(
                "The signal after {target} shows stop, too near to brake for from there.",
                target=target,
            )
        elif not expect.figure:
            reason = msg("Trains must stop at {target}.", target=target)
        elif speed == TOP:
            reason = msg("{target} leaves the speed to the boards.", target=target)
        elif speed < expect.speed:
            reason = msg(
                "No more than {speed} km/h is announced, which the track before {target} allows.",
                target=target,
                speed=speed,
            )
        rounded = (
            msg(
                "It is {length} m to {target}, rounded up since the speed rises there.",
                length=whole(length),
                target=target,
            )
            if raising
            else msg(
                "It is {length} m to {target}, rounded down.", length=whole(length), target=target
            )
        )
        aim = self._aim(lead)
        ends = {*_ends(length, self._careful), *_ends(aim, self._careful)}
        z = LATER_STOP_CODE if expect.later else speed_code(speed)
        fall = min(
            self._sites.braking.fall(p.part(0, end) for p in lead.paths for end in ends),
            expect.fall,
        )
        tails = [
            path.part(each.distance)
            for path in lead.paths
            for each in self._sites.index.on(path)
            if each.distance and faces(each, "FS", "FFsi")
        ]
        tails = [each for each in tails if not has_room(self._sites, each, STOP)]
        fall = min(fall, self._sites.braking.fall(tails))
        name, lamp = _distant_name(expect)
        return ProposedRow(
            Xyz(1 if release == 10 else 4, y, z),
            joined([reason, release_reason], " "),
            coded(length, up=True) if raising else coded(aim),
            rounded,
            fall if speed < TOP else None,
            *_prefix(expect, target),
            aspect=name,
            leads_to=(lead.name,) if lead.name else (),
            lamps=frozenset({lamp}),
            any_fall=bool(tails) and fall < 0,
            case=(lead.name, expect.later, expect.figure if lamp == patterns.EXPECT_REDUCED else 0),
        )

    def _aim(self, lead: Lead) -> int:
        """No further than later groups aim, so that they only repeat this target."""
        aims = lead.lengths
        for path, length in zip(lead.paths, lead.lengths, strict=True):
            for each in self._sites.index.on(path):
                later = each.distance and faces(each, *DISTANT_KINDS)
                if later and (entry := coded(length - each.distance)):
                    aims.append(each.distance + int(entry.value * METRE) + _FINE_STEP)
        return min(aims)

    def _linking(self, site: AtcGroupSite, lead: Lead, y: int) -> ProposedRow:
        nearest = min(_links(self._sites, lead), key=lambda each: each[0])
        reason = msg("It is {length} m to the next signal group.", length=whole(nearest[0]))
        if not nearest[1]:
            reason = msg(
                "The layout ends after {length} m. Enter the distance to the next signal group of "
                "the neighbouring facility, or trains are braked for a missing link.",
                length=whole(nearest[0]),
            )
            site.notes.append(Note("balises", reason))
        return ProposedRow(
            Xyz(4, y, NO_MESSAGE),
            msg("The group gives no distant message."),
            coded(nearest[0]) or (None if nearest[1] else tables.DISTANCES.entries[0]),
            reason,
            leads_to=(lead.name,) if lead.name else (),
            case=(lead.name, False, 0),
        )


def _ends(length: int, careful: bool) -> list[int]:
    """The whole way, as much of it as the code covers, and as it does if B alone fails."""
    entry = coded(length)
    failed = tables.DISTANCES.get((0, entry.code[1])) if entry and careful else None
    return [length, *(int(each.value * METRE) for each in (entry, failed) if each)]


def _links(sites: Sites, lead: Lead) -> Iterator[tuple[int, bool]]:
    """For each way, how far it is to a signal group, and whether there is one."""
    for path in lead.paths:
        met = (e.distance for e in sites.index.on(path) if e.distance and faces(e, *SIGNAL_KINDS))
        distance = next(met, None)
        yield distance or path.length, distance is not None


def _distant_name(expect: Expectation) -> tuple[str, int]:
    if not expect.figure:
        return "vänta stopp", patterns.EXPECT_STOP
    if expect.figure < FULL_SPEED:
        return f"vänta kör {expect.figure}", patterns.EXPECT_REDUCED
    return "vänta 0P" if expect.later else "vänta kör 80", patterns.EXPECT_PROCEED


def _prefix(expect: Expectation, target: Message | str) -> tuple[Xyz | None, Message | None]:
    table = tables.BEYOND_TO_SIGNAL if expect.later else tables.BEYOND_TO_POINTS
    if (entry := table.at_most(metres(expect.beyond))) is None:
        return None, None
    reason = (
        msg("The stop lies at least {beyond} m beyond {target}.", beyond=entry.value, target=target)
        if expect.later
        else msg(
            "The speed is needed at the points, at least {beyond} m beyond {target}.",
            beyond=entry.value,
            target=target,
        )
    )
    return Xyz(tables.PREFIX_X, *entry.code), reason


def _named(rows: list[ProposedRow]) -> list[ProposedRow]:
    """Rows of one aspect are told apart by where they lead."""
    counts = Counter(row.aspect for row in rows)
    return [
        replace(
            row, aspect=f"{row.aspect} mot {row.leads_to[0]}"[:200], means=row.means or row.aspect
        )
        if counts[row.aspect] > 1 and row.leads_to
        else row
        for row in rows
    ]
