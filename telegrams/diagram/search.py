"""Finds marks by name or by their order, and the window that shows one."""

import heapq

from telegrams.diagram.marks import Mark
from telegrams.diagram.scheme import Scheme
from telegrams.diagram.target_arrows import reaches_of
from telegrams.diagram.window import MARGIN, Window
from telegrams.messages import Refusal, msg
from telegrams.plan.km import Km

_CLOSE = 2000.0
"""Millimetres to a pixel, at which groups 50 m apart stand free of each other."""


def matching(scheme: Scheme, text: str, most: int) -> list[Mark]:
    """By name or NID_BG: the exact ones first, then those that begin so, then the rest."""
    wanted = " ".join(text.casefold().split())

    def rank(mark: Mark) -> tuple[bool, bool, bool]:
        names = (mark.item.label, mark.text, str(getattr(mark.item, "nid_bg", "")))
        folded = [name.casefold() for name in names]
        gone = bool(mark.look.change and mark.look.change.gone)
        return wanted not in folded, not any(name.startswith(wanted) for name in folded), gone

    found = (m for m in scheme.order if wanted and wanted in " ".join(m.text.casefold().split()))
    return heapq.nsmallest(most, found, key=rank)


def sought(scheme: Scheme, strip: int, text: str) -> Mark | int:
    """The best match; failing that, the position of a km address on the strip."""
    if found := matching(scheme, text, 1):
        return found[0]
    if "+" not in text:
        raise Refusal(msg("Nothing in the drawing is called “{text}”.", text=text))
    drawn, address = scheme.strips[strip], Km.parse(text)
    axes = sorted(drawn.axes, key=lambda each: each.line != drawn.line)
    if len(axes) == 1:
        axes[0].chainage.position(address)  # says why an address does not exist
    for axis in axes:
        position = axis.chainage.find(address)
        if position is not None and axis.low <= axis.placement.at(position) <= axis.high:
            return axis.placement.at(position)
    raise Refusal(
        msg("The drawing of {line} does not reach km {km}.", line=drawn.name, km=str(address))
    )


def neighbour(
    scheme: Scheme, strip: int, window: Window, mark: Mark | None, step: int, marked: bool = False
) -> Mark:
    """The next (1) or previous (-1) one, going round; with none selected, the first in view.

    `marked` passes over those that have neither a change nor a finding.
    """
    order = scheme.order
    seen = scheme.strips[strip].marks.between(window.start, window.end)
    if mark:
        first = order.index(mark) + step
    else:
        first = order.index(seen[0 if step > 0 else -1]) if seen else 0
    for count in range(len(order)):
        found = order[(first + step * count) % len(order)]
        if not marked or found.look.change or found.look.severity:
            return found
    raise Refusal(msg("No group is marked.") if marked else msg("The drawing has no groups."))


def revealing(window: Window, mark: Mark) -> Window:
    """The same window, panned only if the mark lies outside it."""
    inside = MARGIN / 2 <= window.x(mark.position) <= window.width - MARGIN / 2
    return window if inside else window.around(mark.position)


def close_on(window: Window, position: float, length: float = 0) -> Window:
    return window.around(position, max(_CLOSE, 1.6 * length / window.width))


def framing(scheme: Scheme, window: Window, mark: Mark) -> Window:
    """Close in on the mark, but with all that it points at."""
    ends = [mark.position, *(at for reach in reaches_of(scheme, mark) for at in reach.ends or ())]
    return close_on(window, (min(ends) + max(ends)) / 2, max(ends) - min(ends))
