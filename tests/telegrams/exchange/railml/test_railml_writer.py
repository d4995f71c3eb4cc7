import re

import pytest

from telegrams.exchange.railml.writer import write_railml
from telegrams.messages import Refusal
from tests.plans import changed, eurobalises, hillared, plan_of
from tests.railml import elements, exported, notes

UUID4 = "[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}"


def ids(data, tag):
    return [each.get("id") for each in elements(data, tag)]


def attributes(element, tag):
    return [each.attrib for each in element.findall(f"{{*}}{tag}")]


def test_ids_are_prefixed_uuids_that_differ_and_every_reference_finds_one():
    text = exported(hillared())
    given = re.findall(' id="([^"]*)"', text)
    assert all(re.fullmatch(f"I[SL]:{UUID4}", each) for each in given)
    assert len(set(given)) == len(given)
    assert {each for each in given if each.startswith("IL")} == set(
        ids(hillared(), "radioBlockCentre")
    )
    assert set(re.findall('(?:[rR]ef|Group)="(I[^"]*)"', text)) <= set(given)
    assert text == exported(hillared())


def test_ids_outlive_names_places_and_other_objects():
    data = hillared()
    data["name"] = "Another"
    data["atc_groups"][1] |= {"name": "23", "km": "12+050", "type": "RFsi"}
    data["etcs_groups"][1] |= {"name": "New", "km": "20+010"}
    data["rbcs"][0]["name"] = "Boden"
    data["signal_points"][0]["km"] = "26+001"
    for tag in ("baliseGroup", "balise", "signalIS", "track", "netElement", "radioBlockCentre"):
        assert ids(data, tag) == ids(hillared(), tag)
    del data["atc_groups"][0]
    assert ids(data, "baliseGroup") == ids(hillared(), "baliseGroup")[1:]


def test_ids_do_not_change_between_releases():
    assert ids(hillared(), "baliseGroup")[0] == "IS:4da86c88-552b-4cf7-82fb-121d4f443f9b"


def test_another_country_is_another_group_and_twins_differ():
    data = eurobalises({"linked": False}, {"nid_bg": 1, "linked": False})
    first = ids(data, "baliseGroup")
    assert len({*first, *ids(changed(data, "etcs.nid_c", 998), "baliseGroup")}) == 4


def test_a_eurobalise_group_follows_the_profile():
    group = elements(hillared(), "baliseGroup")[5]
    assert (group.get("mileageDirection"), group.get("numberOfBalisesInGroup")) == ("nominal", "2")
    assert attributes(group, "name")[0]["name"] == "102"
    assert attributes(group, "applicationType") == [{"value": "ETCS"}]
    assert attributes(group, "isEurobaliseGroup") == [
        {"countryID": "999", "groupID": "102", "isLinked": "true", "mVersion": "33"}
    ]
    functions = {tuple(each.values()) for each in attributes(group, "functionalType")}
    assert {("nominal", "sessionEstablishment"), ("reverse", "sessionTermination")} <= functions
    assert ("reverse", "sessionEstablishment") not in functions
    pair = elements(hillared(), "isEurobalise")[:2]
    assert [each.get("duplicate") for each in pair] == ["ofNextBalise", "ofPreviousBalise"]


def test_functions_are_given_by_km_not_by_the_nominal_direction():
    data = eurobalises({"direction": "falling", "packets": ["P45 Q_DIR=1 NID_MN=24021"]})
    assert [each.attrib for each in elements(data, "functionalType")] == [
        {"mileageDirection": "reverse", "value": "networkRegistration"},
        {"mileageDirection": "nominal", "value": "normal"},
    ]


def test_a_group_that_cannot_be_derived_is_not_called_empty():
    assert elements(eurobalises({"packets": ["P45"]}), "functionalType") == []


def test_an_atc_group_lies_at_its_first_balise():
    data = hillared()
    data["atc_groups"][0]["balises"].append({"name": "P", "telegram": "8,1,1", "offset": -2.5})
    group = elements(data, "baliseGroup")[0]
    assert attributes(group, "applicationType") == [{"value": "NTC"}]
    assert group.find(".//{*}linearCoordinate").get("measure") == "10997.5"
    assert [
        (each.get("type"), each.get("distanceToPredecessorBaliseWithinGroup"))
        for each in elements(data, "balise")[:3]
    ] == [("fixed", "0"), ("controlled", "2.5"), ("fixed", "3")]


def test_a_short_kilometre_shows_in_anchors_and_lengths():
    anchors = {
        each.get("measure"): each.get("measureToNext") for each in elements(hillared(), "anchor")
    }
    assert (anchors["21000"], anchors["22000"]) == ("1000", "980")
    assert elements(hillared(), "netElement")[0].get("length") == "21980"
    signal = elements(hillared(), "signalIS")[0]
    assert attributes(signal, "spotLocation")[0]["pos"] == "15980"


def test_radio_numbers_are_bcd():
    data = elements(hillared(), "etcsGeneralData")[0]
    assert (data.get("nidRadio"), data.get("nidRadioNetwork")) == ("0x004600000001FFFF", "0x24021F")


def test_the_notes_say_what_is_left_out():
    data = changed(changed(hillared(), "rbcs.0.phone", "+46"), "signal_points.0.km", "22+990")
    said = notes(write_railml(plan_of(data)))
    for text in ("X, Y and Z", "roles", "coders", "RBC A is written without nidRadio", "Exe 101"):
        assert text in said


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("atc_groups.0.track", "X", "These have none: FS Hil 21"),
        ("tracks.0.line", "X", "line of track E"),
        ("tracks.0.speeds.1.0", "22+990", "km that does not exist"),
        ("etcs_groups.0.balises", 9, "more than 8"),
        ("atc_groups.0.balises.1.offset", -12000, "before km 0"),
        ("lines", [{"name": "Main"}] * 2, "same name"),
        ("name", "a\uffff", r"U\+FFFF"),
    ],
)
def test_what_cannot_be_written_is_refused(path, value, cause):
    with pytest.raises(Refusal, match=cause):
        exported(changed(hillared(), path, value))
