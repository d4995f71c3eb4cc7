"""Packet 3: the plan's national values, laid over the defaults of Subset-026 A.3.2."""

from collections.abc import Mapping
from functools import cache
from itertools import chain

from telegrams.derive.etcs.levels import NOW
from telegrams.derive.etcs.orders import Content, Pairs, Underivable, listed
from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.etcs.nodes import Var
from telegrams.etcs.packets import PACKETS
from telegrams.etcs.variables import VARIABLES
from telegrams.messages import msg
from telegrams.plan.etcs import Etcs
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan

CLAUSE = "0630/7.2"

_FACTORS = ("M_NVKVINT", "M_NVKRINT", "M_NVKTINT")


def default_national_values(version: str) -> dict[str, int]:
    """The variables that a plan of this version may set, each with its raw default."""
    names = {*_names(version, 3), *_names(version, 203), *(() if version == "1.0" else _FACTORS)}
    return {name: raw for name, raw in DEFAULTS.items() if name in names}


def national_values(layout: Layout, etcs: Etcs) -> list[Content]:
    """Packet 3, and in version 1.1 packet 203 if the plan sets any value that only it carries.

    The values hold for every NID_C that the plan's groups have.
    """
    given = checked_values(layout.plan, etcs)
    countries = [(("NID_C", nid_c),) for nid_c in layout.countries]
    values = {**DEFAULTS, **given}
    factors = _factors(values) if given.keys() & _FACTORS else (("Q_NVKINT", 0),)
    reason = msg("Gives the national values")

    def pairs(number: int) -> Pairs:
        return tuple((name, values[name]) for name in _names(etcs.version, number))

    if not etcs.baseline_2:
        head = (("Q_SCALE", 1), ("D_VALIDNV", NOW), *listed(countries))
        return [Content(3, (*head, *pairs(3), *factors), CLAUSE, reason)]
    head = (("Q_SCALE", 1), ("D_VALIDNV", 0), ("N_ITER", len(countries)), *chain(*countries))
    contents = [Content(3, (*head, *pairs(3)), CLAUSE, reason)]
    if given.keys() - _names(etcs.version, 3):
        contents.append(Content(203, (*pairs(203), *factors), CLAUSE, reason))
    return contents


@cache
def _names(version: str, number: int) -> tuple[str, ...]:
    body = PACKETS[version][number].body if number in PACKETS[version] else ()
    return tuple(node.name for node in body if isinstance(node, Var) and node.name in DEFAULTS)


def checked_values(plan: Plan, etcs: Etcs) -> dict[str, int]:
    """The raw values that the plan sets. Refused if it has none, or one that cannot be sent."""
    field = "etcs.national_values"
    if etcs.national_values is None:
        message = msg("The plan has no national values for packet 3.")
        raise Underivable(CLAUSE, message, source=(plan, field))
    known = default_national_values(etcs.version)
    given = etcs.national_values
    # In the packet's order, since a database may hand the keys back in any.
    for name in [*(each for each in DEFAULTS if each in given), *sorted(given.keys() - DEFAULTS)]:
        if name not in known:
            message = msg(
                "{name} is not a national value that can be set in version {version}.",
                name=name,
                version=etcs.version,
            )
        elif problem := VARIABLES[etcs.version][name].problem(given[name]):
            message = msg("National value {name}: {cause}.", name=name, cause=problem)
        else:
            continue
        raise Underivable(CLAUSE, message, source=(plan, f"{field}.{name}"))
    return given


def _factors(values: Mapping[str, int]) -> Pairs:
    """One step of each factor, for all trains.

    The passenger set has the same Kv on both sides of its pivots, so they have no effect.
    """
    kv = ("M_NVKVINT", values["M_NVKVINT"])
    freight = (("Q_NVKVINTSET", 0), *listed([(("V_NVKVINT", 0), kv)]))
    pivots = (("A_NVP12", 0), ("A_NVP23", 63))
    passenger = (("Q_NVKVINTSET", 1), *pivots, *listed([(("V_NVKVINT", 0), kv, kv)]))
    return (
        ("Q_NVKINT", 1),
        *listed([freight, passenger]),
        *listed([(("L_NVKRINT", 0), ("M_NVKRINT", values["M_NVKRINT"]))]),
        ("M_NVKTINT", values["M_NVKTINT"]),
    )
