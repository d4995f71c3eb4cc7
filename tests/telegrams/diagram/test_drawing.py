import random
from xml.etree import ElementTree

import pytest

from telegrams.diagram import search
from telegrams.diagram.drawing import draw
from telegrams.diagram.shapes import Ink, Path
from telegrams.diagram.svg import svg
from telegrams.diagram.target_arrows import reaches_of
from telegrams.diagram.window import FINEST, Window
from telegrams.messages import Refusal, speaking
from tests.diagrams import (
    METRE,
    example,
    labels,
    mark_of,
    names,
    picture_of,
    revised,
    scheme_of,
    texts,
)
from tests.plans import changed, eurobalises, hillared

EXAMPLES = ["hillared", "exempelby", "lysaker", "amsterdam-utrecht"]


def overlapping(picture):
    found, open_boxes = [], []
    for label in sorted(labels(picture), key=lambda each: each.x):
        box = label.box
        open_boxes = [(other, text) for other, text in open_boxes if other.right > box.left]
        found += [(text, label.text) for other, text in open_boxes if other.overlaps(box)]
        open_boxes.append((box, label.text))
    return found


def jumble():
    """Groups and signals thrown on four tracks, many at one place, against an earlier jumble."""
    chance = random.Random(1)

    def place():
        km = f"1+{chance.choice([chance.randrange(1000), chance.randrange(5) * 200])}"
        way = chance.choice(["rising", "falling"])
        return {"track": chance.choice("EFGH"), "km": km, "direction": way}

    def plan():
        groups = [place() | {"name": f"{'W' * (n % 9)}{n}", "balises": n % 4} for n in range(40)]
        return eurobalises(*groups) | {
            "tracks": [{"name": name, "line": "Main"} for name in "EFGH"],
            "signal_points": [place() | {"place": "Ab", "name": str(n)} for n in range(25)],
        }

    return scheme_of(plan(), plan())


@pytest.mark.parametrize("name", [*EXAMPLES, "jumble"])
def test_labels_never_overlap_at_any_zoom(name):
    scheme = jumble() if name == "jumble" else scheme_of(example(name))
    chance = random.Random(2)
    for number, strip in enumerate(scheme.strips):
        scale = Window.over(strip.low, strip.high, 1100).scale * 2
        while scale >= FINEST:
            for width, height, language in ((1100, 520, "en"), (500, 0, "sv")):
                mark = chance.choice(strip.marks.items)
                window = Window(0, scale, width, height).around(mark.position)
                with speaking(language):
                    assert overlapping(draw(scheme, number, window, mark)) == []
            scale /= 1.7


@pytest.mark.parametrize("name", EXAMPLES)
def test_zooming_in_labels_every_mark(name):
    scheme = scheme_of(example(name))
    for mark in scheme.order:
        window = Window(0, 400, 400).around(mark.position)
        assert mark.text in names(texts(draw(scheme, scheme.seat(mark).strip, window)))


def test_groups_too_close_are_counted_with_their_worst_finding():
    scheme = scheme_of(eurobalises({"km": "5+000"}, {"km": "5+050"}, {"km": "5+100", "nid_bg": 1}))
    far = picture_of(scheme, 0, 100_000)
    assert [spot.crowd for spot in far.spots] == [True]
    assert {"3", "×"} <= set(texts(far))
    assert not any(spot.crowd for spot in picture_of(scheme, 5000, 5100).spots)


def test_the_point_of_the_arrow_is_at_the_km_and_its_size_does_not_follow_the_zoom():
    scheme = scheme_of(changed(hillared(), "atc_groups.1.direction", "falling"))
    for reach in (100, 700):
        front = picture_of(scheme, 12000 - reach, 12000 + reach).front
        arrow = next(shape for shape in front if isinstance(shape, Path))
        assert [round(x) for x, _ in arrow.points] == [550, 563, 563]


def test_the_axis_keeps_true_distances_across_a_konnektion():
    picture = picture_of(scheme_of(hillared()), 22000, 24000)
    middles = {each.text: each.x + each.width / 2 for each in labels(picture)}
    assert middles["23+000"] - middles["22+000"] == pytest.approx(980 / 2)
    assert middles["24+000"] - middles["23+000"] == pytest.approx(1000 / 2)
    assert "km 22 is 980 m" in middles


def test_a_drawing_does_not_grow_with_the_plan():
    def shapes(count):
        groups = [{"km": f"{n // 10}+{n % 10}00"} for n in range(count)]
        return len(picture_of(scheme_of(eurobalises(*groups)), 0, count * 100).shapes)

    assert shapes(2000) < 1.5 * shapes(200)


def reaches(data, label):
    scheme = scheme_of(data)
    found = reaches_of(scheme, mark_of(scheme, label))
    return [(str(each.text), each.ends and [end / METRE for end in each.ends]) for each in found]


def test_a_target_distance_for_each_aspect():
    assert reaches(hillared(), "HS Hil 21")[:2] == [
        ("Stopp: 800 m · HS Hil 31 is 800 m ahead", [12000, 12800]),
        ("Kör 40: 750 m · HS Hil 31 is 800 m ahead", [12000, 12750]),
    ]
    drawn = texts(picture_of(scheme_of(hillared()), 11000, 13000, "HS Hil 21"))
    assert sum("800 m ahead" in text for text in drawn) == 4
    assert "prefix" in reaches(example("lysaker"), "HS LYS 105")[0][0]


def test_announced_borders():
    assert reaches(hillared(), "LTA in") == [
        ("P41 Level transition to L2, NTC:22: 1480 m", [21900, 23380])
    ]
    assert ("P90 Track ahead free up to LTO in", [22900, 23380]) in reaches(hillared(), "aTAF")
    assert [text for text, _ in reaches(hillared(), "BBG")] == [
        "P131 Handover to RBC B here, towards rising km",
        "P131 Handover to RBC A here, towards falling km",
    ]


def test_links_are_drawn_as_coded_one_after_the_other():
    link = "D_LINK={} Q_NEWCOUNTRY=0 NID_BG={} Q_LINKORIENTATION=1 Q_LINKREACTION=2 Q_LOCACC=5"
    packet = f"P5 Q_DIR=0 Q_SCALE=2 {link.format(99, 2)} N_ITER=1 {link.format(50, 77)}"
    assert reaches(eurobalises({}, {}, {"packets": [packet]}), "3") == [
        ("P5 Link to 2: 990 m", [3000, 2010]),
        ("P5 Link to 999/77 (not in the plan): 500 m", [2010, 1510]),
    ]


def test_changes_have_a_sign_as_well_as_a_colour():
    picture = picture_of(scheme_of(revised(), hillared()), 13000, 28000)
    inks = {label.text: label.ink for label in labels(picture)}
    assert inks["–"] == inks["«"] == Ink.RED
    assert inks["+"] == inks["»"] == inks["111 Pos 27"] == Ink.GREEN


def test_users_text_stays_text_in_the_svg():
    name = '"><script>x</script>&ő'
    drawn = ElementTree.fromstring(svg(picture_of(scheme_of(eurobalises({"name": name})), 0, 2000)))
    assert f"1 {name}" in [each.text for each in drawn.iter("{http://www.w3.org/2000/svg}text")]
    assert not [each for each in drawn.iter() if each.tag.endswith("script")]


def test_seeking_by_name_identity_or_km():
    scheme = scheme_of(hillared())
    assert search.sought(scheme, 0, " hs  hil 31").item.label == "HS Hil 31"
    assert search.sought(scheme, 0, "101").item.label == "RT"
    assert search.sought(scheme, 0, "24+100") == 24080 * METRE
    for text, cause in (("Zz", "is called"), ("22+990", "980 m long"), ("99+000", "not reach")):
        with pytest.raises(Refusal, match=cause):
            search.sought(scheme, 0, text)


def test_a_finding_on_a_cover_shows_in_the_whole_line():
    scheme = scheme_of(changed(example("exempelby"), "covers.0.renew_at", ["RT"]))
    assert "(×) Cover New siding" in texts(picture_of(scheme, 38000, 61200))
