"""The part of a strip that is drawn, and its scale."""

from dataclasses import dataclass

from telegrams.diagram.strips import Strip

FINEST = 50.0
"""Millimetres to a pixel, zoomed all the way in."""
MARGIN = 50.0
"""Pixels beyond the ends of a line."""
_SHORTEST = 200_000


@dataclass(frozen=True, slots=True)
class Window:
    """`start` is the position at the left edge, and `scale` the millimetres to a pixel.

    The lanes spread to fill `height`; a drawing that needs more gets more.
    """

    start: float
    scale: float
    width: float
    height: float = 0

    @classmethod
    def over(cls, low: int, high: int, width: float, height: float = 0) -> "Window":
        scale = max(high - low, _SHORTEST) / (width - 2 * MARGIN)
        return cls((low + high - scale * width) / 2, scale, width, height)

    @property
    def end(self) -> float:
        return self.start + self.scale * self.width

    def x(self, position: float) -> float:
        return (position - self.start) / self.scale

    def clipped(self, position: float) -> float:
        """As `x`, but never far outside the drawing."""
        return min(max(self.x(position), -20), self.width + 20)

    def around(self, position: float, scale: float | None = None) -> "Window":
        scale = scale or self.scale
        return Window(position - scale * self.width / 2, scale, self.width, self.height)

    def within(self, strip: Strip) -> "Window":
        """No finer than FINEST, not much coarser than the whole line, and with its middle on it."""
        whole = Window.over(strip.low, strip.high, self.width)
        scale = min(max(self.scale, FINEST), max(4 * whole.scale, 20_000))
        return self.around(min(max((self.start + self.end) / 2, whole.start), whole.end), scale)
