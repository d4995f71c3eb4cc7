import csv
from collections import defaultdict
from decimal import Decimal
from itertools import product

import pytest

from telegrams.atc import tables
from telegrams.atc.meanings import Status, describe, summary
from telegrams.atc.reading import read
from telegrams.atc.words import Xyz
from tests.shared import shared
from tests.telegrams.atc.samples import words


@pytest.mark.parametrize(
    ("sent", "name", "text", "status"),
    [
        ("A4,1,0", "A", "proceed 40, expect stop", "seen"),
        ("A4,5,0", "A", "proceed 80, expect stop", "unverified"),
        ("A4,0,3", "A", "stop", "seen"),
        ("A1,12,14", "A", "proceed 270, no distant message, release speed 10", "inferred"),
        ("A4,14,0", "A", "expect stop", "seen"),
        ("P8,8,5 A4,14,0", "A", "expect stop", "seen"),
        ("P8,7,4 A4,14,1", "A", "expect stop at a later signal", "seen"),
        ("P8,2,7 A4,14,1", "A", "expect 40 at the points", "seen"),
        ("P8,3,7 A4,14,1", "A", "expect 40", "unverified"),
        ("A4,14,14", "A", "linking only", "seen"),
        ("A4,13,0", "A", "main code 13, expect stop", "unknown"),
        ("A4,15,2", "A", "balise error", "seen"),
        ("B9,0,1", "B", "12.5 m", "seen"),
        ("B9,3,14", "B", "700 m", "seen"),
        ("B9,6,1", "B", "1450 m", "seen"),
        ("B9,13,14", "B", "11900 m", "seen"),
        ("B9,14,1", "B", "no known meaning", "unknown"),
        ("B9,4,0 C14,5,6", "B", "825 m", "seen"),
        ("B9,4,0 C14,5,6", "C", "fall up to 10 ‰", "seen"),
        ("B9,4,0 C14,5,8", "C", "level track", "inferred"),
        ("B9,4,0", "B", "balise error", "seen"),
        ("A4,0,1 B9,1,0", "B", "no distance", "seen"),
        ("B9,0,0 C14,0,1", "C", "balise error", "seen"),
        ("A7,1,2 B7,1,14", "A", "speed 80 km/h", "seen"),
        ("A7,1,2 B7,1,14", "B", "opposite direction: cancelled message", "inferred"),
        ("A7,4,2", "A", "speed 80 km/h, category K1", "unverified"),
        ("A3,3,2", "A", "no known meaning", "unknown"),
        ("A6,2,2", "A", "warning of 160 km/h", "unverified"),
        ("A6,13,6", "A", "level crossing, speed code 6 (80 km/h or less), category V2", "seen"),
        ("A5,7,12", "A", "increase to 270 km/h", "inferred"),
        ("A5,5,0", "A", "landslide: stop", "seen"),
        ("A5,14,0", "A", "landslide: expect stop", "seen"),
        ("P8,2,3", "P", "points 75 m beyond", "inferred"),
        ("P8,8,3", "P", "signal 1000 m beyond", "seen"),
        ("P8,3,3", "P", "prefix; its table is not known", "unknown"),
    ],
)
def test_meaning(sent, name, text, status):
    meaning = describe(words(sent))[name]
    assert (str(meaning.text), meaning.status.value) == (text, status)


def test_a_group_on_one_line_has_its_weakest_status():
    line = summary(words("B9,4,5 A4,5,0"))
    assert line.text.render("sv") == "kör 80, vänta stopp, 825 m"
    assert line.status is Status.UNVERIFIED
    assert len({status.label.render("sv") for status in Status}) == 4


def test_any_words_in_any_balise_have_a_text():
    for name, xyz in product("PABCN", product(range(16), repeat=3)):
        assert str(describe({name: Xyz(*xyz)})[name].text)


@pytest.mark.parametrize(
    "table",
    [
        tables.SIGNAL_SPEEDS,
        tables.RELEASE_SPEEDS,
        tables.BOARD_SPEEDS,
        tables.DISTANCES,
        tables.GRADIENTS,
    ],
)
def test_a_higher_code_means_a_higher_value(table):
    codes = [entry.code for entry in table.entries]
    assert codes == sorted(codes)
    assert len({entry.value for entry in table.entries}) == len(codes)


@pytest.mark.parametrize(
    ("sent", "braking", "raising"),
    [
        ("A4,12,1", True, False),
        ("A4,1,12", False, True),
        ("A4,1,1", False, False),
        ("A4,0,5", False, False),
        ("A4,14,1", True, False),
        ("A4,14,12", False, False),
        ("A5,7,3", False, True),
        ("A6,1,2", True, False),
        ("A6,1,14", False, False),
    ],
)
def test_what_the_distance_leads_to(sent, braking, raising):
    reading = read(words(sent))
    assert (reading.braking, reading.raising) == (braking, raising)


def test_real_distances_end_at_the_next_main_signal():
    with shared("data/atc/lysaker_runs.csv").open(encoding="utf-8") as file:
        lines = list(csv.DictReader(file))
    runs = defaultdict(lambda: defaultdict(dict))
    for line in lines:
        runs[line["run"]][line["group"]][line["balise"]] = line
    misses = []
    for groups in runs.values():
        met = [
            (
                Decimal(group["A"]["position_m"]),
                read({n: Xyz(*(int(b[w]) for w in "XYZ")) for n, b in group.items()}),
            )
            for group in groups.values()
        ]
        for index, (at, reading) in enumerate(met):
            target = next((there for there, later in met[index + 1 :] if later.main), None)
            if reading.release and target:
                misses.append(reading.distance - abs(target - at))
    assert (len(misses), min(misses), max(misses)) == (13, -92, 7)
