import pytest

from telegrams.etcs.units import NotationKind, codes_text, notation, text_codes
from telegrams.etcs.variables import VARIABLES
from telegrams.messages import Refusal, speaking


@pytest.mark.parametrize(
    ("name", "text", "q_scale", "raw"),
    [
        ("V_TSR", "40", None, 8),
        ("V_TSR", " 600 km/h ", None, 120),
        ("V_MAIN", "0", None, 0),
        ("D_LINK", "123.4", 0, 1234),
        ("D_LINK", "123,4", 0, 1234),
        ("D_LINK", "1 200", 1, 1200),
        ("D_LINK", "327670", 2, 32767),
        ("A_NVP12", "0.35", None, 7),
        ("M_AXLELOAD", "22.5", None, 45),
        ("M_NVKVINT", "0.7", None, 35),
        ("M_CURRENT", "1500", None, 150),
        ("T_VBC", "1", None, 1),
        ("M_POSITION", "12+045", None, 12045),
        ("NID_MN", "024021", None, 0x024021),
        ("NID_MN", "24021", None, 0x24021F),
        ("NID_C", "426", None, 426),
    ],
)
def test_engineering_values_give_the_raw_values_of_subset_026(name, text, q_scale, raw):
    assert notation("2.1", name).raw(text, q_scale) == raw


@pytest.mark.parametrize(
    ("name", "text", "q_scale", "said"),
    [
        ("V_TSR", "42", None, "40 km/h and 45 km/h"),
        ("D_LINK", "1234", 2, "1230 m and 1240 m"),
        ("D_LINK", "0.05", 0, "0 m and 0.1 m"),
        ("M_POSITION", "12+345.5", None, r"km 12\+345 and km 12\+346"),
        ("M_POSITION", "12+1005", None, "at most 999 m"),
        ("D_LINK", "3276.8", 0, "this Q_SCALE is 3276.7 m"),
        ("D_LINK", "100", None, "Choose Q_SCALE"),
        ("D_LINK", "1,200", 0, "thousands"),
        ("D_LINK", "1.000", 1, "thousands"),
        ("D_LINK", "12 34", 1, "not a number"),
        ("D_LINK", "-5", 1, "not a number"),
        ("D_LINK", "1e3", 1, "not a number"),
        ("NID_C", "1024", None, "10 bits"),
        ("NID_MN", "1234567", None, "1 to 6 digits"),
        # Each of these would give the raw value of a special meaning.
        ("D_LEVELTR", "32767", 1, "32766 m"),
        ("V_STATIC", "635", None, "600 km/h"),
        ("G_A", "255", None, "254 ‰"),
        ("T_NVCONTACT", "255", None, "254 s"),
    ],
)
def test_what_cannot_be_sent_exactly_is_refused(name, text, q_scale, said):
    with pytest.raises(Refusal, match=said):
        notation("2.1", name).raw(text, q_scale)


@pytest.mark.parametrize("language", ["en", "sv"])
def test_every_amount_reads_back_as_it_is_shown(language):
    amounts = [how for name in VARIABLES["2.1"] if (how := notation("2.1", name)).top]
    assert len(amounts) > 80
    with speaking(language):
        for how in amounts:
            for raw in {*range(0, how.top, 1 + how.top // 20), how.top}:
                assert how.raw(how.text(raw, 0), 0) == raw, how.variable.name


def test_a_choice_offers_only_what_its_version_may_send():
    assert [*notation("1.0", "M_MAMODE").named] == [0, 1]
    assert [*notation("2.1", "M_MAMODE").named] == [0, 1, 2]
    assert str(notation("2.1", "L_NVKRINT").named[6]) == "200 m"
    gauges = notation("2.1", "M_LINEGAUGE")
    assert (gauges.kind, gauges.members) == (NotationKind.SET, ("G1", "GA", "GB", "GC"))


def test_text_is_latin_1_and_every_code_can_be_typed():
    assert text_codes("Spa\u030ar 1 ") == b"Sp\xe5r 1 "
    assert codes_text(b"A\nB") == r"A\x0AB"
    for codes in (bytes(range(255)), b"\xff", rb"C:\x41\\x"):
        assert text_codes(codes_text(codes)) == codes
    with pytest.raises(Refusal, match="'€' is not in ISO 8859-1"):
        text_codes("5 €")
    with pytest.raises(Refusal, match="256 characters"):
        text_codes("a" * 256)
