"""The input patterns of a code table select one row each."""

from collections.abc import Iterator

from telegrams.atc.coders import FLASH_INPUTS, FLASHING, INPUTS, UNUSED, is_pattern
from telegrams.derive.bench import benches
from telegrams.derive.design import Design
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup
from telegrams.rules.clashes import clashes
from telegrams.rules.registry import rule


def patterns(group: AtcGroup) -> list[tuple[int, str]]:
    """The well-formed patterns of a group, each with the index of its row."""
    given = enumerate(row.inputs or "" for row in group.rows)
    return [(index, pattern) for index, pattern in given if is_pattern(pattern)]


@rule("K161146:inputs", msg("All 12 inputs of a row are filled in"), abroad="BV/inputs")
def twelve_inputs(design: Design) -> Iterator[Remark]:
    for coding in design.atc:
        if coding.coder is None:
            continue
        for index, row in enumerate(coding.group.rows):
            if not coding.coder.has_inputs:
                if row.inputs is None:
                    continue
                message = msg("{aspect}: an interlocking has no inputs.", aspect=row.aspect)
            elif not is_pattern(row.inputs):
                message = msg("{aspect} needs 12 inputs, each 0, 1, B or a dot.", aspect=row.aspect)
            elif set(row.inputs or "") == {UNUSED}:
                message = msg("{aspect} uses no input.", aspect=row.aspect)
            else:
                continue
            yield error(coding.group, f"rows.{index}.inputs", message)


@rule("K161146:dots", msg("All rows of a group use the same inputs"), abroad="BV/inputs")
def same_dots(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        rows = patterns(group)
        used = {n for _, pattern in rows for n, state in enumerate(pattern, 1) if state != UNUSED}
        for index, pattern in rows:
            if dotted := tuple(n for n in sorted(used) if pattern[n - 1] == UNUSED):
                yield error(
                    group,
                    f"rows.{index}.inputs",
                    msg(
                        "{aspect} has a dot for input {inputs}, which another row uses.",
                        aspect=group.rows[index].aspect,
                        inputs=dotted,
                    ),
                )


@rule("K161146:pattern", msg("No two rows share an input pattern"), abroad="BV/inputs")
def unique_patterns(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        for (index, _), (other, _) in clashes(patterns(group), lambda each: each[1]):
            yield error(
                group,
                f"rows.{index}.inputs",
                msg(
                    "{aspect} has the same inputs as {other}.",
                    aspect=group.rows[index].aspect,
                    other=group.rows[other].aspect,
                ),
            )


def _flash_inputs(design: Design, *, leu: bool) -> Iterator[Remark]:
    for coding in design.atc:
        group, coder = coding.group, coding.coder
        if (coder is not None and coder.type == "JGN30105") != leu:
            continue
        for index, pattern in patterns(group):
            if FLASHING in pattern[FLASH_INPUTS:]:
                yield error(
                    group,
                    f"rows.{index}.inputs",
                    msg(
                        "{aspect} has B on input {input}; only inputs 1 to 3 detect flashing.",
                        aspect=group.rows[index].aspect,
                        input=pattern.index(FLASHING, FLASH_INPUTS) + 1,
                    ),
                )


@rule("K161168:flash", msg("Only inputs 1 to 3 of a JGN30104 detect flashing"), abroad="BV/inputs")
def flash_inputs(design: Design) -> Iterator[Remark]:
    return _flash_inputs(design, leu=False)


@rule("K161171:flash", msg("Only inputs 1 to 3 of a JGN30105 detect flashing"), abroad="BV/inputs")
def flash_inputs_leu(design: Design) -> Iterator[Remark]:
    return _flash_inputs(design, leu=True)


def _shared_inputs(design: Design, coder_type: str) -> Iterator[Remark]:
    for bench in benches(design).values():
        coder = bench.coder
        if coder.type != coder_type:
            continue
        if strays := tuple(n for n in coder.shared_inputs if not 1 <= n <= INPUTS):
            message = msg("The coder has no input {numbers}.", numbers=strays)
            yield warning(coder, "shared_inputs", message)
        for pin in bench.inputs if len(bench.codings) > 1 else ():
            groups = tuple(coding.group.label for coding, _ in pin.uses)
            if len(groups) > 1 and not pin.meant_shared:
                message = msg(
                    "Input {number} is used by {groups}. If that is meant, list it among the "
                    "coder's shared inputs.",
                    number=pin.number,
                    groups=groups,
                )
                yield warning(coder, "shared_inputs", message)
            if len({use for _, use in pin.uses}) > 1:
                message = msg(
                    "Input {number} is Flash for one and Steady for another of {groups}. What the "
                    "Steady one sends while the input flashes is not documented.",
                    number=pin.number,
                    groups=groups,
                )
                yield warning(coder, "shared_inputs", message)


@rule("K161168:shared", msg("Groups on a JGN30104 share an input only on purpose"))
def shared_inputs_il(design: Design) -> Iterator[Remark]:
    return _shared_inputs(design, "JGN30104")


@rule("K161171:shared", msg("Groups on a JGN30105 share an input only on purpose"))
def shared_inputs_leu(design: Design) -> Iterator[Remark]:
    return _shared_inputs(design, "JGN30105")
