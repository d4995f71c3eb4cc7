"""Which groups can give a train a temporary speed restriction."""

from contextlib import suppress
from functools import cached_property

from telegrams.derive.etcs import borders
from telegrams.derive.etcs.merging import merged
from telegrams.derive.etcs.metal_masses import is_clear
from telegrams.derive.etcs.orders import GroupDraft, Order, Underivable
from telegrams.derive.etcs.sides import sides_after
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.etcs.telegram import END_BITS, HEADER_BITS, LONG_BITS
from telegrams.etcs.text import parse_packet
from telegrams.messages import Refusal
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction

_PACKET_BITS = 71


class Senders:
    def __init__(self, site: IndexedPlan) -> None:
        self._site = site
        self._free: dict[int, int] = {}

    def reserve(self, group: EtcsGroup) -> bool:
        """Take the room for one packet 65. False if the telegram is full, or if the group has a
        single balise, which gives a train no direction."""
        if id(group) not in self._free:
            self._free[id(group)] = LONG_BITS - self._used_bits(group)
        if group.balises < 2 or self._free[id(group)] < _PACKET_BITS:
            return False
        self._free[id(group)] -= _PACKET_BITS
        return True

    def read(self, group: EtcsGroup) -> bool:
        """Whether every train reads it: it lies under no cover and in no metal mass."""
        return self._site.drafts[group].marker is None and is_clear(self._site.network, group)

    def heeded(self, group: EtcsGroup, direction: Direction) -> bool:
        """A train in a national system takes packet 65 only once E2/E3 is announced to it."""
        site = self._site
        return (
            not any(level.startswith("NTC") for level in site.etcs.other_system)
            or (id(group), direction) in self._announced
            or "outside" not in sides_after(site.network, group, direction)
        )

    @cached_property
    def _announced(self) -> set[tuple[int, Direction]]:
        """The groups from each LTA_e2/3 to its border."""
        network, found = self._site.network, set[tuple[int, Direction]]()
        for group in self._site.plan.etcs_groups:
            for role in (r for r in group.roles if r.role == "LTA_e2/3" and r.inbound):
                with suppress(Underivable):  # reported with the role itself
                    for way in borders.approach(network, group, role).ways:
                        found |= {(id(e.item), e.direction) for e in network.etcs_groups.on(way)}
        return found

    def _used_bits(self, group: EtcsGroup) -> int:
        draft, version = self._site.drafts[group], self._site.etcs.version
        marker = [Order(group.direction, draft.marker, "km")] if draft.marker else []
        packets = [
            packet for packet, _ in merged(GroupDraft(group), version, marker + draft.orders)
        ]
        for text in group.packets:
            with suppress(Refusal):  # reported with the group
                packets.append(parse_packet(text, version))
        return HEADER_BITS + sum(packet.bits for packet in packets) + END_BITS
