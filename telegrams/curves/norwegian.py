"""The target distance of Norwegian ATC (TRV:06212). No Swedish formula is known."""

from decimal import Decimal


def norwegian_distance(
    speed: float, target: float, gradient: Decimal | None, seconds: int
) -> float:
    """Metres, by Bane NOR's formula. The speeds are km/h."""
    fall = -float(gradient or 0)
    step = 0 if fall <= 1 else min(-5 * (-fall // 5), 40)
    rate = 0.7 - step / 100 - 0.2 * max(speed - 150, 0) / 150
    return seconds * speed / 3.6 + (speed**2 - target**2) / (2 * max(rate, 0.01) * 3.6**2)
