"""Reads the shaping test data."""

import csv

from tests.shared import ROOT

OURS = ROOT / "tests/data/shaping"


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def pairs(path, column="shaped_hex"):
    return [(bytes.fromhex(row["user_hex"]), bytes.fromhex(row[column])) for row in rows(path)]


def random_user(random, bits):
    return (random.getrandbits(bits) << -bits % 8).to_bytes((bits + 7) // 8)


LONG = pairs(OURS / "peer-long.csv")
SHORT = pairs(OURS / "peer-short.csv")
MUST_FAIL = [
    (bytes.fromhex(row["shaped_hex"]), row["fails"]) for row in rows(OURS / "must-fail.csv")
]
