"""From an ATC group's code table to everything its balises send."""

from collections.abc import Iterator
from functools import lru_cache

from telegrams.atc.coders import t1
from telegrams.atc.words import BALISE_ORDER, CODER_FAULTS, BaliseName, ErrorCode, ErrorCoding, Xyz
from telegrams.derive.coding import AtcCoding, Coding, Emission, Occasion
from telegrams.derive.error_telegrams import prescribed_error, prescribed_ocs950_default
from telegrams.derive.identities import atc_stem, position_ids
from telegrams.plan.atc import AtcBalise, AtcGroup, Coder
from telegrams.plan.layout import Layout


def derive_atc(layout: Layout) -> tuple[AtcCoding, ...]:
    """The plan's groups must have their serials."""
    return tuple(
        _coding(group, layout.coder_of(group), position_id)
        for group, position_id in zip(layout.plan.atc_groups, position_ids(layout), strict=True)
    )


def error_coding(group: AtcGroup, balise: AtcBalise) -> ErrorCoding | None:
    return balise.error or prescribed_error(group, balise.name)


def default_telegram(group: AtcGroup, balise: AtcBalise, coder: Coder | None) -> Xyz | None:
    if balise.default is None and coder is not None and coder.type == "OCS950":
        return prescribed_ocs950_default(group, balise.name)
    coding = balise.default or error_coding(group, balise)
    return coding.on(ErrorCode.DEFAULT) if coding else None


def fault_telegrams(
    group: AtcGroup, coder: Coder | None, fault: ErrorCode
) -> dict[BaliseName, Xyz]:
    """What the switchable balises send on a fault, as far as that is settled."""
    found = {}
    for balise in group.balises:
        if balise.fixed:
            continue
        if fault is ErrorCode.DEFAULT:
            words = default_telegram(group, balise, coder)
        else:
            words = coding.on(fault) if (coding := error_coding(group, balise)) else None
        if words:
            found[balise.name] = words
    return found


def _coding(group: AtcGroup, coder: Coder | None, position_id: int | None) -> AtcCoding:
    assert group.serial is not None
    balises = sorted(group.balises, key=lambda balise: BALISE_ORDER.index(balise.name))
    return Coding(
        group=group,
        stem=atc_stem(group.place, group.serial),
        channels={balise.name: _channel(balise, coder) for balise in balises},
        emissions=tuple(each for balise in balises for each in _emissions(group, balise, coder)),
        coder=coder,
        t1=t1(coder.type, coder.revision) if coder else None,
        position_id=position_id,
    )


def _channel(balise: AtcBalise, coder: Coder | None) -> int | None:
    if balise.fixed:
        return 0
    return None if coder and not coder.has_inputs else balise.channel


def _emissions(group: AtcGroup, balise: AtcBalise, coder: Coder | None) -> Iterator[Emission[Xyz]]:
    name = balise.name
    if balise.telegram is not None:
        yield Emission(name, Occasion.FIXED, "fixed", balise.telegram)
        return
    if default := default_telegram(group, balise, coder):
        yield Emission.on_fault(name, ErrorCode.DEFAULT, default)
    if (coder is None or coder.has_inputs) and (error := error_coding(group, balise)):
        yield from _error_telegrams(name, error)
    for row in group.rows:
        if name in row.telegrams:
            yield Emission(name, Occasion.ROW, row.aspect, row.telegrams[name], row.inputs)


@lru_cache(maxsize=1024)
def _error_telegrams(name: BaliseName, error: ErrorCoding) -> tuple[Emission[Xyz], ...]:
    return tuple(Emission.on_fault(name, fault, error.on(fault)) for fault in CODER_FAULTS)
