import pytest

from tests.plans import changed
from tests.telegrams.atc.samples import fixed, only, severities


def _before_signal(text, km, signal=None):
    data = only(fixed("FS", "1", "11+000", text), fixed("HS", "1", km, "A4,0,0 B9,1,1"))
    point = {"place": "Hil", "name": "1", "track": "E", "km": signal, "direction": "rising"}
    return data | {"signal_points": [point] if signal else []}


@pytest.mark.parametrize(
    ("text", "km", "signal", "expected"),
    [
        ("A4,14,0 B9,4,4", "11+800", None, ""),
        ("A4,14,0 B9,4,4", "11+799", None, "warning"),
        ("A4,14,0 B9,4,4", "11+780", None, "warning"),
        ("A4,14,0 B9,4,4", "11+779.9", None, "error"),
        ("A4,14,0 B9,4,4", "11+793", "11+800", ""),
        ("A4,14,0 B9,4,4", "11+793", "11+799", "error"),
        ("A4,14,0 B9,4,4", "11+800", "11+799", "error"),
        ("A4,14,14 B9,4,4", "11+700", None, "error"),
        ("A4,0,0 B9,4,4", "11+700", None, ""),
        ("A6,1,2 B9,4,4", "11+700", None, ""),
        ("A4,1,12 B9,4,4", "11+776", None, ""),
        ("A4,1,12 B9,4,4", "11+775", None, "error"),
    ],
)
def test_a_distance_past_the_signal(text, km, signal, expected):
    assert severities(_before_signal(text, km, signal), "BV/distance") == expected.split()


@pytest.mark.parametrize(
    ("text", "gradients", "expected"),
    [
        ("A4,14,0 B9,4,0 C14,8,6", [["10+000", -10]], ""),
        ("A4,14,0 B9,4,0 C14,8,6", [["10+000", -10.01]], "error"),
        ("A6,1,2 B9,4,0 C14,8,8", [["10+000", -1]], "error"),
        ("A4,14,0 B9,4,0 C14,8,6", [["10+000", 0], ["11+300", -12]], "warning"),
        ("A4,14,0 B9,4,0 C14,8,10", [["10+000", 5]], "warning"),
        ("A4,14,12 B9,4,0 C14,8,8", [["10+000", -20]], ""),
        ("A4,14,0 B9,4,8", [["10+000", -4.9]], ""),
        ("A4,14,0 B9,4,8", [["10+000", -5]], "warning"),
        ("A4,14,0 B9,4,8", [], ""),
    ],
)
def test_a_fall_gentler_than_the_tracks(text, gradients, expected):
    data = changed(_before_signal(text, "11+900"), "tracks.0.gradients", gradients)
    assert severities(data, "BV/gradient") == expected.split()
