import pytest

from telegrams.atc.aspect_names import Subject, named_tracks, read_name
from telegrams.messages import LANGUAGES

NAMES = {
    "stop": "Stopp|STOPP!|Stopp (rött)|Rött|S|0|Signal i stopp|Ala 101: Stopp|Stopp, ingen tågväg"
    "|Danger|Tänd|Grundläge stopp",
    "proceed 40": "40|K40|Kör40|kor 40 km/h|Kör 40 spår 2|Kör 40 A|Kör 40, kort väg|Infart kör 40"
    "|Två gröna",
    "proceed": "K|Kör|Kjør|Clear",
    "proceed at reduced speed": "Kjør med redusert hastighet",
    "proceed, expect stop": "K/0|K/S|Kör/Stopp|L/000|Kjør, forvent stopp|Kör, nästa stopp",
    "proceed 80, expect stop": "Kör 80 - vänta stopp|K80 VS|Kör 80 (vänta stopp)|Kör 80 v. stopp",
    "proceed, expect proceed 40": "K/40|Kör, vänta 40",
    "expect stop": "-/0|-/00|Vänta-stopp|Väntastopp|Vänta stopp (grön blink)",
    "expect proceed 40": "-/40|-/Kör 40|-/4A",
    "proceed, expect stop; proceed 40": "K/Stopp,K40",
    "": "Rad 3|Ej stopp|Kör förbi stopp|Vänat stopp|Kör 80, stopp|Grön blink|Kör 0|Stopp?|Vänta",
}


def said(name, subject=Subject.MAIN):
    return "; ".join(each.text.render("en") for each in read_name(name, subject))


@pytest.mark.parametrize(("aspect", "names"), NAMES.items())
def test_names_at_a_main_signal(aspect, names):
    assert {name: said(name) for name in names.split("|")} == dict.fromkeys(
        names.split("|"), aspect
    )


def test_a_distant_row_may_be_named_after_the_main_signals_aspect():
    assert [said(name, Subject.DISTANT) for name in ("Stopp", "Kör 40")] == [
        "expect stop",
        "expect proceed 40",
    ]


@pytest.mark.parametrize(
    ("aspect", "names"),
    [
        ("road unprotected", "Osäkrad|Ej säkrad|Bommar uppe|Stopp före plankorsningen|Usikret"),
        ("road protected", "Säkrad|Vägen stängd|Fällda bommar|Passera|Crossing protected"),
        ("", "Öppen|Stängd|Vägskydd ej aktivt|Ej annullerad"),
    ],
)
def test_names_at_a_level_crossing(aspect, names):
    assert {said(name, Subject.CROSSING) for name in names.split("|")} == {aspect}


@pytest.mark.parametrize("language", LANGUAGES)
def test_what_is_shown_as_the_reading_can_be_stated(language):
    for name in ("Stopp", "K40", "K/0", "40/40", "-/K", "Kjør med redusert hastighet"):
        [aspect] = read_name(name, Subject.MAIN)
        assert read_name(aspect.text.render(language), Subject.MAIN) == (aspect,)


def test_release_speed_later_stop_and_tracks():
    assert read_name("Kör 40/10", Subject.MAIN)[0].release == 10
    assert read_name("-/0P", Subject.DISTANT)[0].later_stop
    assert named_tracks("Kör 40 spår 2 och 3, vänta stopp") == ["2", "3"]
