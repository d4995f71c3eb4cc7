"""What boards, their warnings, increases and the warnings of level crossings send."""

from dataclasses import replace
from decimal import Decimal

from telegrams.atc import tables
from telegrams.atc.tables import NO_MESSAGE, Status
from telegrams.atc.words import Xyz
from telegrams.derive.signal_ways import Itinerary
from telegrams.findings import Severity
from telegrams.messages import msg
from telegrams.network.walking import ways
from telegrams.proposal.atc.patterns import CONTROL
from telegrams.proposal.atc.rows import ProposedRow, coded, speed_code
from telegrams.proposal.atc.sites import METRE, AtcGroupSite, Note, Sites, whole
from telegrams.proposal.atc.ways_to_signals import Lead

BOARD_X, WARNING_X, WARNING_WITH_C_X = 7, 6, 2
_CROSSING_Y = min(tables.CROSSING_CATEGORIES)


def board_words(site: AtcGroupSite, speed: Decimal | None, x: int = BOARD_X) -> Xyz:
    """Cancelled, for a direction without a speed."""
    if speed is None or (entry := tables.BOARD_SPEEDS.at_most(speed)) is None:
        return Xyz(x, 0, NO_MESSAGE)
    if entry.status is Status.UNVERIFIED:
        message = msg("The code for {speed} km/h is unverified.", speed=entry.value)
        site.notes.append(Note("balises", message, Severity.INFO))
    return Xyz(x, *entry.code)


def increase_rows(site: AtcGroupSite) -> list[ProposedRow]:
    speed = site.speed or Decimal(0)
    a = Xyz(tables.SPECIAL_X, tables.INCREASE_Y, speed_code(speed))
    reason = msg("Every way on to the next main signal allows {speed} km/h.", speed=speed)
    shortest = msg("The restriction has ended, so the shortest distance is sent.")
    return [ProposedRow(a, reason, tables.DISTANCES.entries[0], shortest)]


def warning_rows(sites: Sites, site: AtcGroupSite, leads: list[Lead]) -> list[ProposedRow]:
    """It is cancelled for the routes that do not lead to its board."""
    row = _towards(sites, site, 0)
    x = WARNING_WITH_C_X if sites.braking.needs_c(row.fall or Decimal(0)) else WARNING_X
    words = board_words(site, site.speed, x)
    row = replace(
        row, a=words, a_reason=msg("The board gives {speed} km/h.", speed=site.speed or 0)
    )
    there = [Itinerary(path) for path in site.leads]
    past = [
        lead.name
        for lead in leads
        if lead.name and not any(Itinerary(p).agrees(way) for p in lead.paths for way in there)
    ]
    if not past:
        return [row]
    towards = tuple(lead.name for lead in leads if lead.name and lead.name not in past)
    cancelled = replace(
        row,
        a=Xyz(x, words.y, NO_MESSAGE),
        a_reason=msg("Cancelled while the route does not lead to the board."),
        aspect="Annullerad",
        leads_to=tuple(past),
        lamps=frozenset({CONTROL}),
    )
    return [replace(row, aspect="Varning", leads_to=towards), cancelled]


def crossing_rows(sites: Sites, site: AtcGroupSite) -> list[ProposedRow]:
    row = _towards(sites, site, sites.placing.crossing_margin * METRE)
    x = WARNING_WITH_C_X if sites.braking.needs_c(row.fall or Decimal(0)) else WARNING_X
    unknown = msg(
        "The speed scale of level crossings is not known, so the lowest code stands here, with "
        "category V1. Enter the crossing's own category and speed."
    )
    site.notes.append(Note("rows.0.telegrams.A", unknown))
    secured = replace(
        row,
        a=Xyz(x, _CROSSING_Y, NO_MESSAGE),
        a_reason=msg("Cancelled while the road is closed."),
        aspect="Säkrad",
        lamps=frozenset({CONTROL}),
    )
    return [replace(row, a=Xyz(x, _CROSSING_Y, 0), a_reason=unknown, aspect="Osäkrad"), secured]


def _towards(sites: Sites, site: AtcGroupSite, short: int) -> ProposedRow:
    """The fall is the worst on any way, since a fixed distance does not know the route."""
    length = min(path.length for path in site.leads)
    entry = coded(length - short)
    reaches = {length, int(entry.value * METRE) if entry else length}
    fall = sites.braking.fall(way for reach in reaches for way in ways(site.heading, reach))
    reason = msg("It is {length} m to the target, rounded down.", length=whole(length - short))
    return ProposedRow(None, reason, entry, reason, fall)
