"""Where a hand-entered packet stands among those of its group."""

from collections.abc import Sequence

from pydantic import ValidationError

from apps.facilities.models import Facility
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import EtcsGroup


def version_of(facility: Facility) -> str | None:
    etcs = facility.settings().etcs
    return etcs.version if etcs else None


def with_packets(group: EtcsGroup, packets: Sequence[str]) -> EtcsGroup:
    try:
        return EtcsGroup.model_validate(group.data() | {"packets": packets})
    except ValidationError:
        raise Refusal(msg("The packet is too long to be stored.")) from None


def with_packet(group: EtcsGroup, index: int | None, text: str) -> EtcsGroup:
    """In place of the packet at `index`, or else last."""
    at = len(group.packets) if index is None else index
    return with_packets(group, [*group.packets[:at], text, *group.packets[at + 1 :]])


def found_again(packets: Sequence[str], index: int, original: str, count: int) -> int | None:
    """Where the packet is now that was `original`, at `index` of `count`, when it was opened.

    None if it is gone, so that saving it never replaces some other packet.
    """
    if index < len(packets) and packets[index].split() == original.split():
        return index
    for at, text in enumerate(packets):
        if text.split() == original.split():
            return at
    in_place = index < len(packets) == count
    return index if in_place and packets[index].split()[:1] == original.split()[:1] else None
