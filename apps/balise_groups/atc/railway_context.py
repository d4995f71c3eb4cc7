"""What the pages say of a group's place in the railway: its owner, and what its rows stand for."""

from django.utils.translation import gettext as _

from telegrams.atc.aspect_names import Subject
from telegrams.derive.aspects import RowMeaning, subject_of
from telegrams.derive.belonging import (
    announced_signal,
    crossing_of,
    distant_signal_of,
    signal_of,
    speed_change_of,
)
from telegrams.network.network import Network
from telegrams.network.walking import TooManyWays
from telegrams.plan.atc import AtcGroup


def read_as(group: AtcGroup, meaning: RowMeaning) -> dict[str, str]:
    """By the keys of a row that state the same."""
    unclear = _("unclear")
    aspects = "; ".join(str(each.text) for each in meaning.aspects)
    ways = "; ".join(dict.fromkeys(way.name for way in meaning.ways or ()))
    return {
        "means": aspects or ("–" if subject_of(group) is Subject.OTHER else unclear),
        "leads_to": unclear if meaning.ways is None else ways or "–",
    }


def owners(network: Network, group: AtcGroup) -> list[str]:
    """The signals, level crossing or change of speed that the group is taken to belong to."""
    finders = (signal_of, distant_signal_of, announced_signal, crossing_of)
    found = [tie.item.label for find in finders if (tie := find(network, group))]
    try:
        change = speed_change_of(network, group)
    except TooManyWays:
        change = None
    if change:
        values = {"km": network.address(change.place), "speed": f"{change.after.normalize():f}"}
        found.append(_("%(speed)s km/h from %(km)s") % values)
    return found
