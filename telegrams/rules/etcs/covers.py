"""Virtual balise covers (TDOK 2013:0630, chapter 9)."""

from collections import defaultdict
from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import SentPacket, broadcast, sending
from telegrams.derive.etcs.covers import groups_inside
from telegrams.derive.etcs.orders import BOTH
from telegrams.derive.etcs.sides import Side, sides_after
from telegrams.etcs.contents import MARKERS, levels
from telegrams.findings import Remark, error, warning
from telegrams.messages import Message, msg
from telegrams.plan.etcs import Cover, EtcsGroup
from telegrams.plan.values import opposite
from telegrams.rules.registry import rule


@rule("0630/9", msg("Every cover is recorded with its area, period and code"))
def recorded(design: Design) -> Iterator[Remark]:
    for cover in design.plan.covers:
        if cover.last_day < cover.first_day:
            yield error(cover, "last_day", msg("The cover's last day comes before its first."))
    codes = {cover.code for cover in design.plan.covers}
    for sent in sending(design, 6, *MARKERS):
        if (code := sent.packet.value("NID_VBCMK")) not in codes:
            yield sent.warning(
                msg(
                    "The plan has no cover with code {code}, so its area and period cannot be "
                    "judged.",
                    code=code,
                )
            )


@rule("0630/9:empty", msg("A cover has groups on its legs"))
def not_empty(design: Design) -> Iterator[Remark]:
    for cover in design.plan.covers:
        if not groups_inside(design.layout, cover):
            yield warning(cover, "legs", msg("No group lies on its legs, so it covers nothing."))


@rule("0630/9.1:unique", msg("A cover's code is unique for its period, on every line"))
def unique_code(design: Design) -> Iterator[Remark]:
    here, elsewhere = _by_code(design.plan.covers), _by_code(design.elsewhere.covers)
    for cover in design.plan.covers:
        if other := _clashing(cover, here[cover.code]):
            message = msg("{other} also has code {code}", other=other.name, code=cover.code)
        elif other := _clashing(cover, elsewhere[cover.code], itself=True):
            message = msg("A cover in another facility also has code {code}", code=cover.code)
        else:
            continue
        yield error(
            cover,
            "code",
            msg(
                "{clash}, from {first} to {last}.",
                clash=message,
                first=str(other.first_day),
                last=str(other.last_day),
            ),
        )


@rule("0630/9.1:area", msg("Only the groups in a cover carry its marker"))
def marked_inside(design: Design) -> Iterator[Remark]:
    inside: dict[int, set[str]] = defaultdict(set)
    for cover in design.plan.covers:
        labels = {group.label for group in groups_inside(design.layout, cover)}
        inside[cover.code] |= labels.difference(cover.renew_at)
    for sent in sending(design, *MARKERS):
        code = sent.packet.value("NID_VBCMK")
        if code in inside and sent.group.label not in inside[code]:
            yield sent.error(
                msg(
                    "Trains will ignore the group, but it is not among those that code {code} "
                    "covers.",
                    code=code,
                )
            )


@rule("0630/9.2:validity", msg("A cover order normally holds for one day"))
def one_day(design: Design) -> Iterator[Remark]:
    def unusual(days: int) -> Message:
        return msg(
            "The order holds for {days} days. One day is normal, so that no train ignores a "
            "line in service.",
            days=days,
        )

    for cover in design.plan.covers:
        if 1 < cover.days <= 255:
            yield warning(cover, "days", unusual(cover.days))
    for sent in sending(design, 6):
        for days in sent.packet.values("T_VBC") if sent.by_hand else ():
            if days != 1:
                yield sent.warning(unusual(days))


@rule("0630/9.2:lifted", msg("A cover that is laid is lifted too"))
def lifted(design: Design) -> Iterator[Remark]:
    def cover_of(sent: SentPacket) -> tuple[int, int]:
        return sent.packet.value("NID_VBCMK"), sent.packet.value("NID_C")

    lifts = {cover_of(sent) for sent in sending(design, 6) if not sent.packet.value("Q_VBCO")}
    for sent in sending(design, 6):
        if cover_of(sent) not in lifts:
            yield sent.warning(msg("No group of the plan lifts the cover for trains that leave."))


@rule("0630/9.2:renewal", msg("A group that renews a cover orders no other level"), firm=True)
def renewal_keeps_level(design: Design) -> Iterator[Remark]:
    """It is not covered, so trains obey all that it sends, while they ignore the border."""
    etcs, covers = design.plan.etcs, design.plan.covers
    if etcs is None or not any(cover.renew_at for cover in covers):
        return
    in_force = {"inside": (etcs.level,), "outside": etcs.other_system, "psa": ("L0",)}
    inside = [groups_inside(design.layout, cover) for cover in covers]
    for cover, groups in zip(covers, inside, strict=True):
        renewing = [group for group in groups if group.label in cover.renew_at]
        within = {
            id(group)
            for other, theirs in zip(covers, inside, strict=True)
            if renewing and (other is cover or _clashing(cover, [other]))
            for group in theirs
        }
        for group in renewing:
            for sent, entry, side in _orders_after_entries(design, group, within):
                ordered = levels(sent.packet)
                if set(ordered[: 1 if sent.number == 41 else None]).isdisjoint(in_force[side]):
                    yield sent.error(
                        msg(
                            "The group renews the cover {cover}, so trains read it. It orders "
                            "{level} to those that come from {entry} in {other}. Renew the cover "
                            "with a group that has no role.",
                            cover=cover.name,
                            level=ordered[0],
                            entry=entry.label,
                            other=in_force[side][:1],
                        )
                    )
                    break


def _orders_after_entries(
    design: Design, group: EtcsGroup, within: set[int]
) -> Iterator[tuple[SentPacket, EtcsGroup, Side]]:
    """Each level order of a group, with each group before the cover and the side it lies on."""
    network = design.network
    for direction in BOTH:
        orders = broadcast(design).from_group(group, direction, 41, 46)
        start = network.heading(group, opposite(direction)) if orders else None
        for _, entry, out in network.etcs_groups.first(start, lambda e: id(e.item) not in within):
            for side in sorted(sides_after(network, entry, opposite(out))):
                yield from ((sent, entry, side) for sent in orders)


def _by_code(covers: tuple[Cover, ...]) -> dict[int, list[Cover]]:
    found: dict[int, list[Cover]] = defaultdict(list)
    for cover in covers:
        found[cover.code].append(cover)
    return found


def _clashing(cover: Cover, others: list[Cover], *, itself: bool = False) -> Cover | None:
    for other in others:
        overlap = other.first_day <= cover.last_day and cover.first_day <= other.last_day
        if overlap and (itself or other is not cover):
            return other
    return None
