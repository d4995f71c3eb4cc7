"""A coder across all its groups, ATC and ETCS alike: how it is wired, and a test bench."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from telegrams.atc.coders import (
    CHANNELS,
    FLASHING,
    INPUTS,
    R4A,
    InputUse,
    Revision,
    input_uses,
    inputs_text,
    is_pattern,
    matches,
)
from telegrams.atc.words import ErrorCode, Xyz
from telegrams.derive.coding import AnyCoding, Emission, Occasion
from telegrams.derive.design import Design, per_design
from telegrams.etcs.telegram import Telegram
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.atc import AtcGroup, Coder

AnyEmission = Emission[Xyz | Telegram]


@dataclass(frozen=True)
class Channel:
    number: int
    sealed: bool
    balises: tuple[tuple[AnyCoding, str], ...]
    """More than one is a clash."""


@dataclass(frozen=True)
class Input:
    number: int
    uses: tuple[tuple[AnyCoding, InputUse], ...]
    """The groups that use it, each with how it is configured there."""
    meant_shared: bool


@dataclass(frozen=True)
class Response:
    """What one group sends."""

    coding: AnyCoding
    sent: dict[str, AnyEmission | None]
    """For each balise in order, fixed ones included. None where the plan does not settle it."""
    fault: ErrorCode | None = None
    note: Message | None = None
    documented: bool = True
    """False where the regulation does not say what the coder does, and this is presumed."""


@dataclass(frozen=True)
class Bench:
    coder: Coder
    codings: tuple[AnyCoding, ...]

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        """The four outputs. An interlocking has none."""
        wired = defaultdict(list)
        for coding in self.codings:
            for balise, channel in coding.channels.items():
                wired[channel].append((coding, balise))
        return tuple(
            Channel(number, is_sealed(self.coder, number), tuple(wired[number]))
            for number in CHANNELS
            if self.coder.has_inputs
        )

    @cached_property
    def inputs(self) -> tuple[Input, ...]:
        """The twelve inputs. An interlocking has none."""
        uses = [(coding, _uses(coding)) for coding in self.codings]
        return tuple(
            Input(
                index + 1,
                tuple((each, use[index]) for each, use in uses if use[index] != InputUse.UNUSED),
                index + 1 in self.coder.shared_inputs,
            )
            for index in range(INPUTS)
            if self.coder.has_inputs
        )

    def on_inputs(self, inputs: str) -> list[Response]:
        """For 12 states, each 0, 1 or B, that have been stable for the time T1."""
        if not self.coder.has_inputs:
            raise Refusal(
                msg("{coder} is an interlocking: it has no inputs.", coder=self.coder.name)
            )
        if not re.fullmatch(rf"[01B]{{{INPUTS}}}", inputs):
            raise Refusal(msg("Give 12 input states, each 0, 1 or B."))
        return [_on_inputs(coding, inputs) for coding in self.codings]

    def on_fault(self, fault: ErrorCode) -> list[Response]:
        if not self.coder.has_inputs and fault is not ErrorCode.DEFAULT:
            raise Refusal(
                msg("{coder} is an interlocking: it has no error telegrams.", coder=self.coder.name)
            )
        return [_on_fault(coding, fault) for coding in self.codings]


@per_design
def benches(design: Design) -> dict[str, Bench]:
    """By the coder's name, for every coder of the plan."""
    codings = defaultdict(list)
    for coding in design.codings:
        codings[coding.group.coder].append(coding)
    coders = design.layout.coders
    return {name: Bench(coder, tuple(codings[name])) for name, coder in coders.items()}


def is_sealed(coder: Coder, channel: int | None) -> bool:
    """K161106."""
    return channel == 4 and coder.type == "JGN30104" and Revision.parse(coder.revision) == R4A


def _patterns(coding: AnyCoding) -> set[str]:
    """An ATC row counts before it has any words."""
    rows = coding.group.rows if isinstance(coding.group, AtcGroup) else coding.emissions
    return {each.inputs for each in rows if each.inputs and is_pattern(each.inputs)}


def _uses(coding: AnyCoding) -> tuple[InputUse, ...]:
    return input_uses(_patterns(coding))


def _on_inputs(coding: AnyCoding, inputs: str) -> Response:
    uses = zip(_uses(coding), inputs, strict=True)
    if unsteady := tuple(n for n, use in enumerate(uses, 1) if use == (InputUse.STEADY, FLASHING)):
        note = msg(
            "Flashing reaches {inputs}, configured Steady. The regulation does not say what the "
            "coder then sends. Such an input is never stable for the time T1, so error telegram 2 "
            "is presumed.",
            inputs=inputs_text(unsteady),
        )
        return _on_fault(coding, ErrorCode.UNSTABLE_INPUT, note, documented=False)
    fitting = {pattern for pattern in _patterns(coding) if matches(pattern, inputs)}
    chosen = [each for each in coding.emissions if each.inputs in fitting]
    if not fitting:
        return _on_fault(coding, ErrorCode.ILLEGAL_INPUTS, msg("No row has these inputs."))
    if len({each.balise for each in chosen}) < len(chosen):
        note = msg("Several rows have these inputs, so the table does not say what is sent.")
        return Response(coding, _sent(coding, []), note=note, documented=False)
    return Response(coding, _sent(coding, chosen))


def _on_fault(
    coding: AnyCoding, fault: ErrorCode, note: Message | None = None, *, documented: bool = True
) -> Response:
    chosen = [
        each
        for each in coding.emissions
        if each == Emission.on_fault(each.balise, fault, each.telegram)
    ]
    return Response(coding, _sent(coding, chosen), fault, note, documented)


def _sent(coding: AnyCoding, chosen: list[AnyEmission]) -> dict[str, AnyEmission | None]:
    fixed = [each for each in coding.emissions if each.occasion is Occasion.FIXED]
    found = {each.balise: each for each in (*fixed, *chosen)}
    return {balise: found.get(balise) for balise in coding.channels}
