"""Whose km the axis of a strip shows, and where their konnektioner lie."""

from collections.abc import Iterator, Mapping, Sequence

from telegrams.diagram.changes import ChangeSign
from telegrams.diagram.scales import Placement
from telegrams.diagram.strips import Axis, Span, SpanIndex
from telegrams.messages import msg
from telegrams.plan.km import Chainage, Km, metres
from telegrams.plan.layout import Layout


def axes(ground: Layout, lines: Mapping[str, tuple[Placement, int, int]]) -> list[Axis]:
    """From the left: the first of the lines, and beyond its ends those that reach farther."""
    found: list[Axis] = []
    for line, (placement, low, high) in lines.items():
        axis = Axis(line, Chainage(ground.lines[line].irregular_km), placement, low, high)
        if not found:
            found.append(axis)
        if low < found[0].low:
            found.insert(0, axis._replace(high=found[0].low))
        if high > found[-1].high:
            found.append(axis._replace(low=found[-1].high))
    return found


def breaks(along: Sequence[Axis], ground: Layout, before: Layout | None) -> SpanIndex[Span]:
    """Each stands where its kilometre ends."""
    row: SpanIndex[Span] = SpanIndex()
    for axis in along:
        for span in sorted(_breaks(axis, ground, before), key=lambda span: span.low):
            if len(along) == 1 or axis.low <= span.low <= axis.high:
                row.append(span.low, span.high, span)
    return row


def _breaks(axis: Axis, ground: Layout, before: Layout | None) -> Iterator[Span]:
    irregular = ground.lines[axis.line].irregular_km
    old = before.lines.get(axis.line) if before else None
    earlier = old.irregular_km if old else {}
    for km in sorted({*irregular, *earlier}):
        change = None
        if before and irregular.get(km) != earlier.get(km):
            added = ChangeSign.CHANGED if km in earlier else ChangeSign.ADDED
            change = added if km in irregular else ChangeSign.REMOVED
        length = metres(axis.chainage.length(km)) if km in irregular else earlier[km]
        at = axis.placement.at(axis.chainage.position(Km(km + 1, 0)))
        yield Span(at, at, msg("km {km} is {length} m", km=km, length=length), change=change)
