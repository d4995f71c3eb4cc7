"""Virtual balise covers: a marker in each covered group, and orders in the groups around (9)."""

from telegrams.derive.etcs.orders import BOTH, Content, Underivable
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.findings import error
from telegrams.messages import msg
from telegrams.network.network import network_of
from telegrams.network.objects import Passing
from telegrams.network.typed_routes import stretch_of
from telegrams.plan.etcs import Cover, EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.values import opposite

MARKER, ORDER = "0630/9.1", "0630/9.2"


def groups_inside(layout: Layout, cover: Cover) -> list[EtcsGroup]:
    """All groups on the cover's legs. Those in `renew_at` stay uncovered."""
    network = network_of(layout)
    inside: dict[int, EtcsGroup] = {}
    for leg in cover.legs:
        if path := stretch_of(network, leg.track, leg.start, leg.end):
            inside |= {id(each.item): each.item for each in network.etcs_groups.on(path)}
    return list(inside.values())


def apply_covers(site: IndexedPlan) -> None:
    areas = [(cover, groups_inside(site.layout, cover)) for cover in site.plan.covers]
    covered = {id(g) for cover, inside in areas for g in inside if g.label not in cover.renew_at}
    for cover, inside in areas:
        countries = sorted({site.etcs.nid_c_of(group) for group in inside})
        for group in inside:
            _inside(site, cover, countries, group)
        entries = _entries(site, inside, covered)
        entering = {(id(entry.item), entry.direction) for entry in entries}
        for entry in entries:
            draft = site.drafts[entry.item]
            with draft.trying("km"):
                draft.add(entry.direction, _orders(site, cover, countries, lays=True), "km")
                if (id(entry.item), opposite(entry.direction)) not in entering:
                    lifting = _orders(site, cover, countries, lays=False)
                    draft.add(opposite(entry.direction), lifting, "km")
        if inside and not entries:
            message = msg("No group outside the cover can order trains to ignore its groups.")
            site.notes.append(error(cover, "legs", message).under(ORDER))
        labels = {group.label for group in inside}
        for index, name in enumerate(cover.renew_at):
            if name not in labels:
                message = msg("{group} does not lie inside the cover.", group=name)
                site.notes.append(error(cover, f"renew_at.{index}", message).under(ORDER))


def _inside(site: IndexedPlan, cover: Cover, countries: list[int], group: EtcsGroup) -> None:
    draft = site.drafts[group]
    with draft.trying("km"):
        if group.label in cover.renew_at:
            for direction in BOTH:
                draft.add(direction, _orders(site, cover, countries, lays=True), "km")
            return
        reason = msg("Marks the group as covered by {cover}", cover=cover.name)
        number = 200 if site.etcs.baseline_2 else 0
        marker = Content(number, (_code(site, cover, MARKER),), MARKER, reason)
        if draft.marker not in (None, marker):
            message = msg("The group lies in two covers, and can carry only one marker.")
            raise Underivable(MARKER, message)
        draft.marker = marker


def _entries(
    site: IndexedPlan, inside: list[EtcsGroup], covered: set[int]
) -> list[Passing[EtcsGroup]]:
    """The last group before the area on each way in, that no other cover hides."""
    members = {id(group) for group in inside}

    def ends(each: Passing[EtcsGroup]) -> bool:
        return id(each.item) in members or id(each.item) not in covered

    entries = {
        (id(each.item), each.direction): each._replace(direction=opposite(each.direction))
        for group in inside
        for direction in BOTH
        for each in site.network.etcs_groups.first(site.network.heading(group, direction), ends)
        if id(each.item) not in members
    }
    return list(entries.values())


def _orders(site: IndexedPlan, cover: Cover, countries: list[int], lays: bool) -> list[Content]:
    """A train ignores a marked group only under an order that names the group's NID_C."""
    return [_order(site, cover, nid_c, lays) for nid_c in countries]


def _order(site: IndexedPlan, cover: Cover, nid_c: int, lays: bool) -> Content:
    fields = (("Q_VBCO", int(lays)), _code(site, cover, ORDER), ("NID_C", nid_c))
    if not lays:
        return Content(6, fields, ORDER, msg("Lifts the cover {cover}", cover=cover.name))
    if not 1 <= cover.days <= 255:
        message = msg("The order for {cover} must hold for 1 to 255 days.", cover=cover.name)
        raise Underivable(ORDER, message, source=(cover, "days"))
    reason = msg("Lays the cover {cover}", cover=cover.name)
    return Content(6, (*fields, ("T_VBC", cover.days)), ORDER, reason)


def _code(site: IndexedPlan, cover: Cover, clause: str) -> tuple[str, int]:
    if site.etcs.version == "1.0":
        message = msg("Version 1.0 has no virtual balise covers.")
    elif cover.code > 63:
        message = msg("The code of {cover} must be 0 to 63.", cover=cover.name)
    else:
        return "NID_VBCMK", cover.code
    raise Underivable(clause, message, source=(cover, "code"))
