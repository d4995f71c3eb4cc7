"""A coder's channels and its time T1."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from telegrams.atc.coders import CHANNELS, t1
from telegrams.derive.bench import is_sealed
from telegrams.derive.design import Design, per_design
from telegrams.findings import Remark, error
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import EtcsGroup
from telegrams.rules.clashes import clashes
from telegrams.rules.registry import rule


class Output(NamedTuple):
    """A switchable balise on a coder."""

    coder: Coder
    channel: int | None
    group: AtcGroup | EtcsGroup
    balise: str
    field: str


@per_design
def outputs(design: Design) -> list[Output]:
    found = []
    for group in design.plan.atc_groups:
        if (coder := design.layout.coder_of(group)) and coder.has_inputs:
            for index, balise in enumerate(group.balises):
                if not balise.fixed:
                    field = f"balises.{index}.channel"
                    found.append(Output(coder, balise.channel, group, balise.name, field))
    for euro in design.plan.etcs_groups:
        if (coder := design.layout.coder_of(euro)) and coder.has_inputs:
            found.append(Output(coder, euro.channel, euro, str(euro.balises - 1), "channel"))
    return found


@rule("K161146:channel", msg("A switchable balise has a channel, 1 to 4"), abroad="BV/channel")
def channel_given(design: Design) -> Iterator[Remark]:
    for output in outputs(design):
        if output.channel not in CHANNELS:
            yield error(
                output.group,
                output.field,
                msg("Balise {name} is switchable and needs a channel, 1 to 4.", name=output.balise),
            )


def _one_balise_per_channel(design: Design, coder_type: str) -> Iterator[Remark]:
    wired = (each for each in outputs(design) if each.channel and each.coder.type == coder_type)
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


@rule("K161106:channel", msg("Each channel drives one balise"), abroad="BV/channel")
def one_balise_per_channel(design: Design) -> Iterator[Remark]:
    return _one_balise_per_channel(design, "JGN30104")


@rule("K161122", msg("Each driver board drives one balise"), abroad="BV/channel")
def one_balise_per_board(design: Design) -> Iterator[Remark]:
    return _one_balise_per_channel(design, "JGN30105")


@rule("K161106:sealed", msg("Output 4 of revision R4A is not used"), abroad="BV/channel")
def sealed_output(design: Design) -> Iterator[Remark]:
    for output in outputs(design):
        if is_sealed(output.coder, output.channel):
            message = msg("{coder} is an R4A, whose output 4 is sealed.", coder=output.coder.name)
            yield error(output.group, output.field, message)


@rule("K161149", msg("A coder has a channel for each of its balises"), abroad="BV/channel")
def enough_channels(design: Design) -> Iterator[Remark]:
    for name, count in Counter(output.coder.name for output in outputs(design)).items():
        coder = design.layout.coders[name]
        usable = sum(not is_sealed(coder, channel) for channel in CHANNELS)
        if count > usable:
            yield error(
                coder,
                "name",
                msg(
                    "The coder has {usable} channels for {count} switchable balises.",
                    usable=usable,
                    count=count,
                ),
            )


@rule("K161149", msg("Groups on one coder have different channels"), abroad="BV/channel")
def channels_shared_out(design: Design) -> Iterator[Remark]:
    users: dict[tuple[str, int], dict[str, None]] = defaultdict(dict)
    for output in outputs(design):
        if output.channel:
            users[output.coder.name, output.channel][output.group.label] = None
    for (name, channel), groups in users.items():
        if len(groups) > 1:
            message = msg(
                "Channel {channel} is given to several groups: {groups}.",
                channel=channel,
                groups=tuple(groups),
            )
            yield error(design.layout.coders[name], "name", message)


@rule("K161146:t1", msg("T1 follows from the coder's type and revision"), abroad="BV/t1")
def t1_known(design: Design) -> Iterator[Remark]:
    for coder in design.plan.coders:
        if coder.has_inputs and t1(coder.type, coder.revision) is None:
            yield error(
                coder,
                "revision",
                msg("T1 depends on the revision. Give it as R4A, R5A, R6A or a later one."),
            )
