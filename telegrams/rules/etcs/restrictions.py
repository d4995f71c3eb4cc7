"""The plan's temporary speed restrictions, apart from the groups that send them."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.etcs.restrictions import identities_by_hand
from telegrams.findings import Remark, error, info, warning
from telegrams.messages import msg
from telegrams.network.typed_routes import stretch_of
from telegrams.rules.clashes import clashes
from telegrams.rules.registry import rule


@rule("BV/restriction:period", msg("A temporary speed restriction has a period"))
def period(design: Design) -> Iterator[Remark]:
    for each in design.plan.speed_restrictions:
        if each.last_day < each.first_day:
            yield error(each, "last_day", msg("The restriction's last day comes before its first."))
            continue
        message = msg(
            "A balise knows no date. Its groups must be programmed by {first}, and again without "
            "the restriction after {last}.",
            first=str(each.first_day),
            last=str(each.last_day),
        )
        yield info(each, "last_day", message)


@rule("BV/restriction:identity", msg("A temporary speed restriction has a NID_TSR of its own"))
def own_identity(design: Design) -> Iterator[Remark]:
    given = [each for each in design.plan.speed_restrictions if each.nid_tsr is not None]
    by_hand = identities_by_hand(design.plan) if given else {}
    others = [(each, other.label) for each, other in clashes(given, lambda each: each.nid_tsr)]
    others += [(each, by_hand[each.nid_tsr].label) for each in given if each.nid_tsr in by_hand]
    for each, other in others:
        message = msg(
            "{other} also uses NID_TSR {number}, so one may replace or revoke the other on board.",
            other=other,
            number=each.nid_tsr or 0,
        )
        yield error(each, "nid_tsr", message)


@rule("BV/restriction:effect", msg("A temporary speed restriction is sent, and lowers the speed"))
def takes_effect(design: Design) -> Iterator[Remark]:
    network = design.network
    for each in design.plan.speed_restrictions:
        if design.plan.etcs is None:
            yield error(each, "name", msg("Without ETCS settings, no group sends the restriction."))
        path = stretch_of(network, each.track, each.start, each.end)
        if path is None:
            continue
        ways = [w for w in (path, path.backwards()) if each.direction in (None, w.start.direction)]
        tops = [network.profiles.top_speed(way) for way in ways]
        if all(top is not None and top <= each.speed for top in tops):
            yield warning(each, "speed", msg("The line speed there is no higher."))
