import pytest

from telegrams.atc.restrictive import compare
from tests.telegrams.atc.samples import words


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [
        ("A1,1,0 B9,1,1", "A4,0,12 B9,13,1", "proven"),
        ("A4,12,12 B9,4,4", "A1,1,0 B9,4,2", "proven"),
        ("A4,12,14 B9,4,4", "A4,12,0 B9,4,4", "proven"),
        ("A4,12,0 B9,14,4", "A4,1,0 B9,14,4", "proven"),
        ("A4,0,0", "A4,1,0", "unsafe"),
        ("A4,1,12 B9,4,4", "A4,2,0 B9,14,1", "unsafe"),
        ("A4,1,0", "A4,14,0", "unsafe"),
        ("A4,14,0", "A4,14,1", "unsafe"),
        ("A4,12,0", "A4,12,14", "unsafe"),
        ("A4,12,0 B9,4,4", "A4,12,0 B9,4,5", "unsafe"),
        ("A4,12,0 B9,4,0 C14,4,5", "A4,12,0 B9,4,0 C14,3,6", "unsafe"),
        ("A1,12,0 B9,4,4", "A4,12,0 B9,4,4", "unsafe"),
        ("A1,12,0 B9,4,4", "A4,1,0 B9,4,4", "doubtful"),
        ("A4,12,0 B9,4,4", "A4,1,0 B9,4,5", "doubtful"),
        ("A4,12,0", "A4,1,1", "doubtful"),
        ("A4,12,12 B9,4,4", "A4,12,12 B9,4,5", "doubtful"),
        ("P8,2,3 A4,12,0", "P8,2,2 A4,1,0", "doubtful"),
        ("A4,13,0", "A4,1,0", "doubtful"),
        ("A4,14,0", "A4,12,0", "doubtful"),
        ("A4,1,14", "A4,1,12", "doubtful"),
        ("A4,12,0 B9,4,4", "A4,12,0 B9,14,1", "doubtful"),
        ("A4,12,0 B9,4,4", "A4,12,0 B9,1,0", "doubtful"),
        ("A4,12,0 B9,4,4", "A4,0,0", "doubtful"),
        ("A4,12,0", "A7,0,1", "doubtful"),
        # Raising
        ("A4,1,12 B9,4,4", "A4,1,12 B9,4,3", "unsafe"),
        ("A4,1,12 B9,4,4", "A4,1,12 B9,4,5", "proven"),
        ("A4,1,12 B9,4,4", "A4,1,0 B9,4,3", "proven"),
        ("A5,7,3 B9,4,4", "A5,7,3 B9,4,3", "unsafe"),
        ("A5,7,3 B9,4,4", "A5,7,4 B9,4,4", "unsafe"),
        ("A5,7,3 B9,4,4", "A5,7,2 B9,4,5", "proven"),
        # Boards
        ("A7,1,0 B7,1,2", "A7,0,13 B7,1,2", "proven"),
        ("A7,1,0 B7,1,2", "A7,1,1 B7,1,2", "unsafe"),
        ("A7,1,0 B7,1,2", "A7,0,1 B7,1,3", "unsafe"),
        ("A7,1,14", "A7,2,3", "doubtful"),
        ("A7,1,2", "A7,4,1", "doubtful"),
        ("A6,0,8 B9,3,1", "A6,0,14 B9,3,1", "unsafe"),
        ("A6,0,14 B9,3,1", "A6,0,8 B9,3,2", "proven"),
        ("A6,0,8 B9,3,1", "A6,0,8 B9,3,2", "unsafe"),
        ("A6,12,2", "A6,12,3", "unsafe"),
        ("A6,12,2", "A6,13,2", "doubtful"),
        ("A5,5,3", "A5,5,0", "proven"),
        ("A7,1,2", "A3,1,3", "unsafe"),
        ("A7,1,2", "A3,1,1", "doubtful"),
        ("A6,1,2", "A2,1,14", "unsafe"),
        ("A6,12,2", "A2,12,2", "doubtful"),
        # K161158 names AY = 0 and AZ = 0 as what causes the stop
        ("A5,5,0", "A5,5,3", "unsafe"),
        ("A5,14,0", "A5,14,14", "unsafe"),
        ("A5,14,14 B9,4,4", "A5,14,0 B9,4,4", "proven"),
        ("A5,14,14", "A5,14,3", "doubtful"),
        ("A5,5,0", "A5,14,0", "unsafe"),
        ("A4,0,0", "A4,15,0", "unsafe"),
        ("A4,0,0", "A7,0,1", "unsafe"),
        ("A4,0,0", "A4,13,0", "doubtful"),
    ],
)
def test_outcome(before, after, outcome):
    verdict = compare(words(before), words(after))
    assert verdict.outcome.value == outcome
    assert str(verdict.reason).endswith(".")


@pytest.mark.parametrize(
    ("before", "after", "prescribed", "outcome"),
    [
        ("A4,14,1 B9,4,4", "A4,14,0 B9,1,0", "AB", "proven"),
        ("P8,2,3 A4,14,13 B9,4,4", "P8,15,1 A4,14,0 B9,4,4", "PA", "proven"),
        ("A4,5,1 B9,4,0 C14,3,6", "A4,5,1 B9,0,0 C14,3,6", "B", "proven"),
        ("A4,1,12 B9,5,0 C14,2,8", "A4,1,12 B9,0,0 C14,2,8", "B", "doubtful"),
        ("A5,7,5 B9,4,0 C14,3,6", "A5,7,5 B9,0,0 C14,3,6", "B", "doubtful"),
        ("A5,7,5 B9,0,0 C14,3,6", "A5,7,5 B9,0,0 C14,0,5", "BC", "proven"),
        ("A7,1,2", "A7,15,1", "A", "proven"),
        ("A5,14,3", "A5,14,0", "A", "proven"),
        ("A4,1,0 B9,4,4", "A4,12,0 B9,1,0", "B", "unsafe"),
        ("A4,14,0 B9,4,4", "A4,14,0 B9,4,5", "A", "unsafe"),
        ("A5,14,0 B9,4,4", "A5,14,0 B9,4,5", "A", "unsafe"),
    ],
)
def test_a_prescribed_coding_answers_only_for_its_own_balise(before, after, prescribed, outcome):
    assert compare(words(before), words(after), list(prescribed)).outcome.value == outcome


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [
        ("P8,7,4 A4,14,1", "P8,7,5 A4,14,1", "unsafe"),
        ("P8,8,1 A4,14,1", "P8,7,14 A4,14,1", "proven"),
        ("P8,7,4 A4,14,0", "P8,7,4 A4,14,1", "unsafe"),
        ("P8,7,4 A4,14,1", "P8,2,7 A4,14,1", "doubtful"),
    ],
)
def test_a_displaced_target(before, after, outcome):
    assert compare(words(f"{before} B9,4,4"), words(f"{after} B9,4,4")).outcome.value == outcome
