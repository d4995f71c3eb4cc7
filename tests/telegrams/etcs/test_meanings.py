"""Meanings, with expected values from the fact sheet's table of variables."""

import pytest

from telegrams.etcs.codec import decode
from telegrams.etcs.meanings import TERMS, explain, explain_packet
from telegrams.etcs.text import parse_packet
from tests.telegrams.etcs.bits import END, data, header, packet


@pytest.mark.parametrize(
    ("version", "name", "raw", "meaning"),
    [
        ("2.1", "Q_DIR", 0, "reverse"),
        ("2.1", "Q_DIR", 1, "nominal"),
        ("2.1", "Q_ASPECT", 0, "stop the train"),
        ("2.1", "Q_SRSTOP", 0, "stop the train"),
        ("2.1", "Q_LINKREACTION", 0, "train trip"),
        ("2.1", "M_NVCONTACT", 2, "no reaction"),
        ("2.1", "Q_LXSTATUS", 0, "protected"),
        ("2.1", "Q_FRONT", 0, "until the train's rear has left"),
        ("2.1", "Q_GDIR", 0, "downhill"),
        ("2.1", "Q_RBC", 0, "end the session"),
        ("2.1", "M_ADHESION", 0, "slippery rail"),
        ("2.1", "M_LEVELTR", 2, "level 1"),
        ("2.1", "M_LEVELTR", 3, "level 2"),
        ("2.3", "M_LEVELTEXTDISPLAY", 4, "level 3"),
        ("3.0", "M_LEVELTEXTDISPLAY", 4, "no level condition"),
        ("1.1", "M_TRACKCOND", 1, "no stopping: bridge"),
        ("1.1", "M_TRACKCONDBC", 1, "tunnel stopping area"),
        ("2.0", "M_TRACKCOND", 2, "sound the horn"),
        ("2.0", "M_TRACKCOND", 9, "powerless: main switch off"),
        ("1.0", "NC_DIFF", 0, "cant deficiency 275 mm"),
        ("1.0", "NC_DIFF", 11, "passenger train"),
        ("1.0", "NC_DIFF", 13, "cant deficiency 210 mm"),
        ("2.0", "NC_DIFF", 0, "freight train in P"),
        ("2.0", "NC_CDDIFF", 6, "210 mm"),
        ("1.1", "D_VALIDNV", 32767, "327670 m"),
        ("2.0", "D_VALIDNV", 32767, "apply now"),
        ("2.1", "D_LEVELTR", 32767, "switch now"),
        ("2.1", "D_NVOVTRP", 32767, "327670 m"),
        ("2.1", "D_NVROLL", 32767, "unlimited"),
        ("2.1", "G_A", 255, "the profile ends here"),
        ("2.1", "G_TSR", 255, "255 ‰"),
        ("2.1", "T_NVCONTACT", 255, "unlimited"),
        ("2.1", "T_NVOVTRP", 255, "255 s"),
        ("2.1", "V_RELEASEDP", 126, "computed by the train"),
        ("2.1", "L_NVKRINT", 5, "150 m"),
        ("2.1", "L_NVKRINT", 6, "200 m"),
        ("2.1", "M_NVEBCL", 0, "50 %"),
        ("2.1", "M_NVEBCL", 1, "90 %"),
        ("2.1", "M_NVEBCL", 9, "99.9999999 %"),
        ("2.1", "A_NVMAXREDADH1", 63, "no cap (SRS 3.3.0 and 3.4.0 read 3.15 m/s²)"),
        ("1.0", "M_POSITION", 1048575, "stop computing the position"),
        ("2.0", "M_POSITION", 1048575, "km 1048+575"),
        ("2.0", "M_POSITION", 12005, "km 12+005"),
        ("2.1", "M_LINEGAUGE", 10, "GA, GC"),
        ("3.0", "M_LINEAXLELOADCAT", 4097, "A, E5"),
        ("2.1", "M_PLATFORM", 7, "760 mm"),
        ("1.0", "M_TRACTION", 11, "AC 15 kV 16.7 Hz"),
        ("2.1", "N_TOTAL", 1, "2 balises"),
        ("2.1", "X_TEXT", 197, "“Å”"),
    ],
)
def test_meaning_at_a_scale_of_ten_metres(version, name, raw, meaning):
    assert str(TERMS[version][name].meaning(raw, 2)) == meaning


def test_a_packet_in_both_languages():
    text = "P65 Q_DIR=1 Q_SCALE=0 NID_TSR=3 D_TSR=125 L_TSR=2000 Q_FRONT=1 V_TSR=8"
    section = explain_packet(parse_packet(text, "2.1"))
    fields = {field.name: field for field in section.fields}
    assert (section.number, section.title.render("sv")) == (65, "Tillfällig hastighetsnedsättning")
    assert [fields["D_TSR"].meaning.render(code) for code in ("en", "sv")] == ["12.5 m", "12,5 m"]
    assert (str(fields["L_TSR"].meaning), fields["NID_TSR"].meaning) == ("200 m", None)
    speed = fields["V_TSR"]
    assert (speed.offset, speed.bits, str(speed.meaning)) == (64, "0001000", "40 km/h")


def test_list_elements_lie_deeper_than_their_count():
    text = (
        "P27 Q_DIR=1 Q_SCALE=1 D_STATIC=0 V_STATIC=8 Q_FRONT=0 N_ITER=1 NC_DIFF=0 V_DIFF=9 N_ITER=0"
    )
    depths = [field.depth for field in explain_packet(parse_packet(text, "1.0")).fields]
    assert depths == [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 0]


def test_bad_values_have_a_problem_and_give_no_meaning():
    fields = header(M_DUP=3) + packet(16, ("Q_SCALE", 3, 2), ("L_SECTION", 5, 15))
    fields += packet(45, ("NID_MN", 0x24A21F, 24)) + packet(45, ("NID_MN", 0x02401F, 24)) + END
    decoded = decode(data(fields))
    sections = explain(decoded)
    assert [section.number for section in sections] == [None, 16, 45, 45, 255]
    bad = [field for section in sections for field in section.fields if field.problem]
    assert [(field.name, field.text, field.meaning) for field in bad] == [
        ("M_DUP", "3", None),
        ("Q_SCALE", "3", None),
        ("NID_MN", "0x24A21F", None),
    ]
    assert tuple(field.problem for field in bad) == decoded.problems
    assert sections[1].fields[-1].meaning is None
    assert sections[3].fields[-1].text == "02401"


def test_a_telegram_is_explained_like_its_bits():
    decoded = decode(data(header() + packet(137, ("Q_SRSTOP", 0, 1)) + END))
    assert explain(decoded.telegram) == explain(decoded)
