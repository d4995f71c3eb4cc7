"""The states of a switchable balise. Each role follows one input, and is restrictive without it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from telegrams.atc import coders
from telegrams.atc.words import CODER_FAULTS
from telegrams.derive.coding import Occasion
from telegrams.derive.etcs.merging import contradiction, without_conditional_orders_beside_41
from telegrams.derive.etcs.orders import BOTH, Content, GroupDraft, Order
from telegrams.derive.etcs.roles import is_switchable
from telegrams.messages import msg
from telegrams.plan.atc import Coder
from telegrams.plan.values import Direction

CLAUSE = "0630/6"
FAULT_COUNTER = 0
"""The M_MCOUNT of error and default telegrams. The rows count from 1."""


@dataclass(frozen=True)
class Switch:
    """What one role sends. `aspects` and `contents` are for the input off, then on."""

    input: int | None
    direction: Direction
    aspects: tuple[str, str]
    contents: tuple[tuple[Content, ...], tuple[Content, ...]]
    field: str = field(compare=False)

    def orders(self, on: bool) -> list[Order]:
        return [Order(self.direction, content, self.field) for content in self.contents[on]]


@dataclass(frozen=True)
class SwitchedState:
    occasion: Occasion
    name: str
    counter: int
    orders: list[Order]
    inputs: str | None = None


def refuse_bad_wiring(draft: GroupDraft, coder: Coder | None) -> None:
    group = draft.group
    switchable = {index: role for index, role in enumerate(group.roles) if is_switchable(role)}
    if not switchable:
        for key in ("coder", "channel"):
            if getattr(group, key) is not None:
                message = msg("The group has no switchable role, so no use for “{key}”.", key=key)
                draft.refuse(CLAUSE, key, message)
    elif coder is None:
        draft.refuse(CLAUSE, "coder", msg("A switchable role needs one of the plan's coders."))
    elif coder.type == "JGN30104":
        message = msg("A JGN30104 cannot drive a Eurobalise: use a JGN30105 or an interlocking.")
        draft.refuse(CLAUSE, "coder", message)
    elif coder.has_inputs:
        if group.channel not in coders.CHANNELS:
            draft.refuse(CLAUSE, "channel", msg("The switchable balise needs a channel, 1 to 4."))
        if (group.position_id or 0) > 16383:
            draft.refuse(CLAUSE, "position_id", msg("A position ID must be 0 to 16383."))
        for index, role in switchable.items():
            if role.input is not None and not 1 <= role.input <= coders.INPUTS:
                draft.refuse(CLAUSE, f"roles.{index}.input", msg("The input must be 1 to 12."))


def refuse_overlaps(draft: GroupDraft, switches: Sequence[Switch]) -> None:
    """A switched packet may come from nowhere else, or its input would not decide."""
    taken = {(order.direction, order.content.number): order for order in draft.orders}
    for switch in switches:
        own = {(order.direction, order.content.number): order for order in switch.orders(True)}
        for key in sorted(own.keys() & taken.keys()):
            contradiction(draft, own[key], taken[key])
        taken |= own


def states(switches: Sequence[Switch], has_inputs: bool) -> Iterator[SwitchedState]:
    """The default telegram, the coder's error telegrams, and a row for each set of inputs."""
    marker = Content(254, (), "026/3.16.2.4.9", msg("Tells the train that the coder has failed"))
    failed = [order for switch in switches for order in switch.orders(False)]
    failed += [Order(direction, marker, "coder") for direction in BOTH]
    yield SwitchedState(Occasion.DEFAULT, "default", FAULT_COUNTER, failed)
    for fault in CODER_FAULTS if has_inputs else ():
        yield SwitchedState(Occasion.ERROR, f"error{fault.value}", FAULT_COUNTER, failed)
    # Without an input, a role is switched on its own.
    conditions = [-n if s.input is None else s.input for n, s in enumerate(switches, 1)]
    distinct = list(dict.fromkeys(conditions))
    for counter, values in enumerate(product((False, True), repeat=len(distinct)), 1):
        on = dict(zip(distinct, values, strict=True))
        shown = [(switch, on[each]) for switch, each in zip(switches, conditions, strict=True)]
        name = ", ".join(_aspect(switch, lit, switches) for switch, lit in shown)
        orders = [order for switch, lit in shown for order in switch.orders(lit)]
        yield SwitchedState(
            Occasion.ROW, name, counter, orders, _pattern(on) if has_inputs else None
        )


def with_41_or_46(
    orders: list[Order], states: list[SwitchedState]
) -> tuple[list[Order], list[SwitchedState]]:
    """For version 1. Where packet 41 is switched, the states without it carry packet 46."""
    orders = without_conditional_orders_beside_41(orders)
    switched = {o.direction for state in states for o in state.orders if o.content.number == 41}
    moved = [o for o in orders if o.content.number == 46 and o.direction in switched]
    return [order for order in orders if order not in moved], [
        replace(state, orders=without_conditional_orders_beside_41([*moved, *state.orders]))
        for state in states
    ]


def _aspect(switch: Switch, on: bool, switches: Sequence[Switch]) -> str:
    twice = sum(other.aspects == switch.aspects for other in switches) > 1
    return f"{switch.aspects[on]} ({switch.direction})" if twice else switch.aspects[on]


def _pattern(on: dict[int, bool]) -> str:
    signs = {True: coders.ON, False: coders.OFF, None: coders.UNUSED}
    return "".join(signs[on.get(number)] for number in range(1, coders.INPUTS + 1))
