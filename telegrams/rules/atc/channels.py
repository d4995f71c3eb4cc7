"""A coder's channels and its time T1."""

from collections.abc import Iterator
from dataclasses import dataclass

from telegrams.atc.coders import CHANNELS, t1
from telegrams.derive.design import Design
from telegrams.findings import Remark, error
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import EtcsGroup
from telegrams.rules.clashes import clashes
from telegrams.rules.registry import rule


@dataclass(frozen=True)
class Output:
    """A switchable balise on a coder."""

    coder: Coder
    channel: int | None
    group: AtcGroup | EtcsGroup
    balise: str
    field: str


def outputs(design: Design) -> Iterator[Output]:
    for group in design.plan.atc_groups:
        if (coder := design.layout.coder_of(group)) and coder.has_inputs:
            for index, balise in enumerate(group.balises):
                if not balise.fixed:
                    field = f"balises.{index}.channel"
                    yield Output(coder, balise.channel, group, balise.name, field)
    for euro in design.plan.etcs_groups:
        if (coder := design.layout.coder_of(euro)) and coder.has_inputs:
            yield Output(coder, euro.channel, euro, str(euro.balises - 1), "channel")


@rule("K161146:channel", msg("A switchable balise has a channel, 1 to 4"), abroad="BV/channel")
def channel_given(design: Design) -> Iterator[Remark]:
    for output in outputs(design):
        if output.channel not in CHANNELS:
            yield error(
                output.group,
                output.field,
                msg("Balise {name} is switchable and needs a channel, 1 to 4.", name=output.balise),
            )


@rule("K161106:channel", msg("Each channel drives one balise"), abroad="BV/channel")
def one_balise_per_channel(design: Design) -> Iterator[Remark]:
    wired = (output for output in outputs(design) if output.channel)
    for output, other in clashes(wired, lambda each: (each.coder.name, each.channel)):
        yield error(
            output.group,
            output.field,
            msg(
                "Channel {channel} of {coder} also drives balise {name} of {other}.",
                channel=output.channel or 0,
                coder=output.coder.name,
                name=other.balise,
                other=other.group.label,
            ),
        )


@rule("K161146:t1", msg("T1 follows from the coder's type and revision"), abroad="BV/t1")
def t1_known(design: Design) -> Iterator[Remark]:
    for coder in design.plan.coders:
        if coder.has_inputs and t1(coder.type, coder.revision) is None:
            yield error(
                coder,
                "revision",
                msg("T1 depends on the revision. Give it as R4A, R5A, R6A or a later one."),
            )
