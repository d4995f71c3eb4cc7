"""An ATC group is complete, and says one thing only, so that its files can be written."""

from collections.abc import Iterator

from telegrams.atc.reading import read
from telegrams.derive.coding import RESERVED_STATES, Occasion
from telegrams.derive.design import Design
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.rules.clashes import clashes
from telegrams.rules.registry import rule


@rule("BV/make-up:balises", msg("An ATC group has an A and a B balise, and each name once"))
def balises(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        for name in group.needed_balises:
            if group.balise(name) is None:
                yield error(group, "balises", msg("The group has no {name} balise.", name=name))
        for balise, _ in clashes(group.balises, lambda each: each.name):
            yield error(
                group, "balises", msg("The group has two {name} balises.", name=balise.name)
            )


@rule("BV/make-up:marker", msg("A markör stands in for B only where no distance is needed"))
def marker_for_b(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        for words in group.ordinary("A") if "B" not in group.needed_balises else ():
            reading = read({"A": words})
            aims = reading.braking or reading.raising or reading.linking
            if aims and not reading.stop and group.balise("B") is None:
                message = msg(
                    "Balise A sends {words}, which needs a distance. A markör has none to send, so "
                    "the group needs a B balise.",
                    words=str(words),
                )
                yield error(group, "marker", message)
                break


@rule("BV/make-up:fixed", msg("A balise is either fixed or switchable"))
def fixed_or_switchable(design: Design) -> Iterator[Remark]:
    for coding in design.atc:
        group, coder = coding.group, coding.coder
        for index, balise in enumerate(group.balises):
            if balise.fixed and (balise.channel or balise.error or balise.default):
                message = msg(
                    "Balise {name} has a fixed telegram, so it can have no channel, error "
                    "telegram or default telegram.",
                    name=balise.name,
                )
                yield error(group, f"balises.{index}.telegram", message)
            elif not balise.fixed and group.coder is None:
                message = msg(
                    "Balise {name} needs a fixed telegram, or the group needs a coder.",
                    name=balise.name,
                )
                yield error(group, f"balises.{index}.telegram", message)
            elif coder and not coder.has_inputs and (balise.error or balise.channel):
                message = msg(
                    "Under an interlocking, balise {name} has only a default telegram: no "
                    "channel and no error telegram.",
                    name=balise.name,
                )
                key = "error" if balise.error else "channel"
                yield error(group, f"balises.{index}.{key}", message)
            if balise.fixed and balise.cable:
                message = msg("Balise {name} is fixed and needs no cable.", name=balise.name)
                yield warning(group, f"balises.{index}.cable", message)
        if group.coder and group.balises and all(balise.fixed for balise in group.balises):
            yield warning(group, "coder", msg("The group has a coder but no switchable balise."))


@rule("BV/make-up:rows", msg("Every row has a telegram for each switchable balise, and no other"))
def rows_complete(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        switchable = [balise.name for balise in group.balises if not balise.fixed]
        if switchable and group.coder and not group.rows:
            yield error(group, "rows", msg("The code table has no rows."))
        if group.rows and not switchable:
            yield error(group, "rows", msg("The group has rows but no switchable balise."))
        for index, row in enumerate(group.rows):
            for name in sorted(set(switchable) ^ set(row.telegrams)):
                if name in switchable:
                    message = msg(
                        "{aspect} has no telegram for balise {name}.", aspect=row.aspect, name=name
                    )
                else:
                    message = msg(
                        "{aspect} has a telegram for balise {name}, which is not switchable.",
                        aspect=row.aspect,
                        name=name,
                    )
                yield error(group, f"rows.{index}.telegrams.{name}", message)


@rule("BV/make-up:aspects", msg("An aspect's name tells its row from every other state"))
def aspect_names(design: Design) -> Iterator[Remark]:
    for group in design.plan.atc_groups:
        rows = list(enumerate(group.rows))
        for index, row in rows:
            if row.aspect.strip().lower() in RESERVED_STATES:
                message = msg("“{aspect}” is reserved and cannot name a row.", aspect=row.aspect)
                yield error(group, f"rows.{index}.aspect", message)
        for (index, row), _ in clashes(rows, lambda each: each[1].aspect):
            if any(o.aspect == row.aspect and o.telegrams != row.telegrams for o in group.rows):
                message = msg(
                    "Two rows are called {aspect} but send different telegrams. Give each a "
                    "name of its own.",
                    aspect=row.aspect,
                )
                yield error(group, f"rows.{index}.aspect", message)


@rule("K161146:error", msg("Every switchable balise has error telegrams"), abroad="BV/error")
def error_telegrams_known(design: Design) -> Iterator[Remark]:
    for coding in design.atc:
        if coding.coder is None or not coding.group.rows:
            continue
        key = "error" if coding.coder.has_inputs else "default"
        for index, balise in enumerate(coding.group.balises):
            if not balise.fixed and not coding.of(balise.name, Occasion(key)):
                yield error(
                    coding.group,
                    f"balises.{index}.{key}",
                    msg(
                        "The regulation does not settle what balise {name} sends on a fault. "
                        "Enter that telegram.",
                        name=balise.name,
                    ),
                )
