"""The neighbourhood of an object: a part of the plan in which the object has exactly the findings
and telegrams that it has in the whole. What the part says about other objects means nothing."""

from collections.abc import Iterable

from telegrams.derive.etcs.levels import Levels
from telegrams.derive.etcs.national_values import national_values
from telegrams.derive.etcs.orders import Underivable
from telegrams.derive.etcs.radio import network
from telegrams.neighbourhood.atc import take_surroundings, take_targets
from telegrams.neighbourhood.gathering import Found, Gathering, Source, plan_of
from telegrams.neighbourhood.network import take_network
from telegrams.neighbourhood.ties import By, name_key, peer_keys, room_of
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import Cover, EtcsGroup, MetalMass
from telegrams.plan.model import Plan, Settings
from telegrams.plan.references import references
from telegrams.plan.signals import ShuntingArea, SignalPoint
from telegrams.plan.values import Item

Object = tuple[str, str]
"""A section and a label, as a finding names its object."""

_IN_NETWORK = (EtcsGroup, MetalMass, Cover, SignalPoint, ShuntingArea)
_UNBOUNDED = ("rbcs", "dispensations")
"""Any group can put a finding on an RBC, and any finding can keep a dispensation in force."""


def neighbourhood(source: Source, objects: Iterable[Object]) -> Plan | None:
    """None where nothing less than the whole plan is known to be enough."""
    found: Found = {}
    for section, label in objects:
        own = None if section in _UNBOUNDED else _around(source, section, label)
        if own is None:
            return None
        found |= own
    return plan_of(source.settings, found)


def ahead_of(source: Source, group: AtcGroup) -> Plan:
    """Enough to find the targets of a group, which need not be in the plan."""
    gathering = Gathering(source)
    take_targets(gathering, group)
    return plan_of(source.settings, gathering.found)


def _around(source: Source, section: str, label: str) -> Found | None:
    near = Gathering(source)
    named = near.take([name_key(section, label), By.DISPENSED.key(label)])
    if section == Settings.section:
        return near.found if _settings_stand_alone(source.settings) else None
    items = [item for item in named if (item.section, item.label) == (section, label)]
    near.take(key for item in items for key in _compared(item))
    layout = near.settle()
    in_network: list[Item] = [each for each in items if isinstance(each, _IN_NETWORK)]
    for item in items:
        if isinstance(item, Coder):
            wired = near.take([By.CODER.key(item.name)])
            in_network += [each for each in wired if isinstance(each, EtcsGroup)]
            _take_wiring(near, item)
        elif isinstance(item, AtcGroup | EtcsGroup):
            _take_wiring(near, layout.coder_of(item))
        if isinstance(item, AtcGroup):
            take_surroundings(near, item)
    joined = Gathering(source)
    if in_network and not take_network(joined, in_network):
        return None
    return near.found | joined.found


def _compared(item: Item) -> list[str]:
    named = [name_key(section, each.name) for each in references(item) for section in each.sections]
    return [*named, *peer_keys(item)]


def _take_wiring(gathering: Gathering, coder: Coder | None) -> None:
    """The groups that share its channels, and those whose position IDs share its room."""
    if coder and coder.has_inputs:
        roommates = gathering.take([room_of(coder)]) if coder.type == "JGN30105" else []
        gathering.take(By.CODER.key(each.label) for each in [coder, *roommates])
        gathering.settle()


def _settings_stand_alone(settings: Settings) -> bool:
    """An ETCS setting that is missing or unusable is reported only if some group needs it."""
    plan, etcs = plan_of(settings, {}), settings.etcs
    if etcs is None:
        return False
    try:
        national_values(plan, etcs)
        network(plan, etcs)
        Levels(plan, etcs).own_then_atc("")
        Levels(plan, etcs).other("")
    except Underivable:
        return False
    return True
