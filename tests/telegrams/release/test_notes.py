import datetime

import pytest

from telegrams.messages import Refusal
from telegrams.release.notes import parse_note


@pytest.mark.parametrize(
    "text", ["1424", "B1424", "Ä1424", "BÄ1424", "NÄ1424", "U1424", "BU1424", "Ä1424A", "2653"]
)
def test_the_forms_of_14_3_5(text):
    assert str(parse_note(text)) == str(parse_note(f" {text.lower()} ")) == text


def test_a_note_is_taken_apart():
    note = parse_note("A\u03081424A")
    assert (note.status, note.year, note.week, note.letter) == ("Ä", 2014, 24, "A")
    assert note.marked("NÄ") == "NÄ1424A"


def test_the_ttl_mark_of_k161628():
    note = parse_note("TTL140624 Eslöv")
    assert (note.begins, note.place) == (datetime.date(2014, 6, 24), "Eslöv")
    assert note.marked("Ä") == "TTL140624 Eslöv"


@pytest.mark.parametrize(
    "text",
    [
        *["", "142", "14245", "1400", "2753", "N1424", "A1424", "Ä1424AB", "ÄB1424", "١٤٢٤"],
        *[
            "TTL140624",
            "TTL140231 Eslöv",
            "ÄTTL140624 Eslöv",
            "TTL140624 E\0",
            "TTL140624 " + "x" * 41,
        ],
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(Refusal):
        parse_note(text)


@pytest.mark.parametrize(
    ("text", "day", "fits"),
    [
        ("2653", "2027-01-03", True),
        ("2701", "2027-01-03", False),
        ("2701A", "2027-06-01", True),
        ("TTL140624 Eslöv", "2014-06-24", True),
        ("TTL140624 Eslöv", "2014-06-25", False),
    ],
)
def test_the_day_lies_in_the_week(text, day, fits):
    assert parse_note(text).fits(datetime.date.fromisoformat(day)) == fits
