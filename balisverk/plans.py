"""What can be done with a plan, one function for each command of the same name."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from telegrams import build as building
from telegrams.derive.design import derive
from telegrams.derive.signals.route_table import route_rows
from telegrams.findings import Finding
from telegrams.network.network import network_of
from telegrams.plan import file as plan_file
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.proposed import System
from telegrams.plan.validation import validated
from telegrams.proposal import proposing
from telegrams.proposal.accepting import accept
from telegrams.proposal.etcs.choices import EtcsChoices
from telegrams.rules import engine
from telegrams.simulation import simulator
from telegrams.simulation.case import Case
from telegrams.simulation.run import Simulation
from telegrams.simulation.scope import standard_cases


def read_plan(source: bytes | str | PathLike[str]) -> Plan:
    """Returns the plan of a plan file, given by its path or its bytes."""
    if isinstance(source, bytes):
        return plan_file.read_plan(source)
    with Path(source).open("rb") as file:
        return plan_file.read_plan(file.read(plan_file.LARGEST_FILE + 1))


def write_plan(plan: Plan) -> bytes:
    """Returns the bytes of its plan file."""
    return plan_file.write_plan(plan)


def routes(plan: Plan) -> list[dict[str, Any]]:
    """Returns the train routes of the layout, each as `routes --json` prints it."""
    return [row.data() for row in route_rows(network_of(Layout(plan)))]


def propose(
    plan: Plan,
    system: System,
    *,
    borders: Iterable[Mapping[str, str]] = (),
    replace_atc: bool = False,
) -> Plan:
    """Returns the plan with the groups and coders that its layout calls for, in "atc" or "etcs".

    A border has a `track`, a `km` and the `inbound` direction. What is typed is left as it is.
    """
    if system not in get_args(System):
        raise ValueError(f"The system is 'atc' or 'etcs', not {system!r}.")
    choices = validated(EtcsChoices, {"borders": list(borders), "replace_atc": replace_atc})
    return accept(plan, proposing.propose(plan, system, choices))


def check(plan: Plan) -> list[Finding]:
    """Returns the findings of every rule and both proofs, the errors first."""
    return engine.check(derive(plan))


def build(plan: Plan) -> building.Build:
    """Returns the findings and the code files. With an error finding there are no files."""
    return building.build(plan)


def simulate(plan: Plan, cases: Iterable[Case] | None = None) -> Simulation:
    """Returns the runs of these cases, or of the standard scope, by the plan's code files."""
    return simulator.simulate(plan, standard_cases(plan) if cases is None else list(cases))
