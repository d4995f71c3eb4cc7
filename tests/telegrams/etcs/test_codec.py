"""What the codec refuses, and how it says so."""

import pytest

from telegrams.etcs.codec import decode, encode, from_fields, make_packet, user_data
from telegrams.etcs.telegram import Header, Packet, Telegram
from telegrams.etcs.text import parse_packet
from telegrams.messages import Refusal
from tests.telegrams.etcs.bits import END, data, header, packet, pairs

HEADER = Header("2.1", 0, 1, 0, 255, 426, 7, 1)
STOP = packet(137, ("Q_SRSTOP", 0, 1))
TEXT = (
    "Q_DIR=1 Q_SCALE=1 Q_TEXTCLASS=0 Q_TEXTDISPLAY=0 D_TEXTDISPLAY=0 M_MODETEXTDISPLAY=15 "
    "M_LEVELTEXTDISPLAY=0 L_TEXTDISPLAY=0 T_TEXTDISPLAY=0 M_MODETEXTDISPLAY=15 "
    "M_LEVELTEXTDISPLAY=0 Q_TEXTCONFIRM=1 Q_CONFTEXTDISPLAY=0 Q_TEXTREPORT=1 NID_TEXTMESSAGE=1 "
    "NID_C=1 NID_RBC={}"
)


def filler(bits):
    return make_packet("2.1", 44, [("Q_DIR", 1), ("NID_XUSER", 1), ("DATA", "0" * (bits - 32))])


def test_a_packet_keeps_repeated_names_by_position():
    made = parse_packet("P46 Q_DIR=2 M_LEVELTR=1 NID_NTC=22 N_ITER=1 M_LEVELTR=3", "2.1")
    assert (made.number, made.q_dir, made.bits) == (46, 2, 23 + 3 + 8 + 5 + 3)
    assert (made.value("M_LEVELTR"), made.values("M_LEVELTR")) == (1, [1, 3])
    assert made.values("Q_SCALE") == []
    with pytest.raises(Refusal, match="no variable Q_SCALE"):
        made.value("Q_SCALE")


def test_packet_0_has_neither_direction_nor_length():
    marker = make_packet("2.0", 0, [("NID_VBCMK", 5)])
    assert marker.fields == (("NID_PACKET", 0), ("NID_VBCMK", 5))
    assert (marker.q_dir, marker.bits) == (None, 14)


def test_a_full_telegram_fits_and_one_bit_more_does_not():
    assert len(user_data(Telegram(HEADER, (filler(700), filler(72))))) == 104
    with pytest.raises(Refusal, match=r"831 bits.*packet 44: 700, packet 44: 73") as refusal:
        user_data(Telegram(HEADER, (filler(700), filler(73))))
    assert "paket 44: 700, paket 44: 73" in refusal.value.message.render("sv")


def test_a_packet_is_no_longer_than_l_packet_can_state():
    assert filler(8191).bits == 8191
    with pytest.raises(Refusal, match="Packet 44, L_PACKET: the packet has 8192 bits"):
        filler(8192)


@pytest.mark.parametrize(
    ("version", "text"),
    [
        ("2.1", "P49 Q_DIR=1 N_ITER=1 Q_NEWCOUNTRY=0 NID_BG={}"),
        ("2.1", "P79 Q_DIR=1 Q_SCALE=1 Q_NEWCOUNTRY=0 NID_BG={} D_POSOFF=0 Q_MPOSITION=1 "
                "M_POSITION=0 N_ITER=0"),
        ("1.0", "P90 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG={}"),
        ("2.1", "P133 Q_DIR=1 Q_SCALE=1 Q_RIU=1 NID_C=1 NID_RIU=1 NID_RADIO=1 D_INFILL=0 NID_C=1 "
                "NID_BG={}"),
        ("3.0", "P136 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG={}"),
        ("1.0", "P131 Q_DIR=1 Q_SCALE=1 D_RBCTR=0 NID_C=1 NID_RBC={} NID_RADIO=1 Q_SLEEPSESSION=0"),
        ("3.0", "P31 Q_DIR=1 Q_SCALE=1 D_RBCTR=0 NID_C=1 NID_RBC={} Q_SLEEPSESSION=0"),
        ("2.1", f"P72 {TEXT} L_TEXT=0"),
        ("2.2", f"P73 {TEXT} L_TEXT=0"),
        ("3.0", f"P74 {TEXT} Q_TEXT=0"),
        ("2.0", f"P76 {TEXT} Q_TEXT=0"),
    ],
)  # fmt: skip
def test_16383_is_refused_where_it_has_no_meaning(version, text):
    assert 16382 in dict(parse_packet(text.format(16382), version).fields).values()
    with pytest.raises(Refusal, match=r"NID_(BG|RBC): 16383 means"):
        parse_packet(text.format(16383), version)


@pytest.mark.parametrize(
    "text",
    [
        "P5 Q_DIR=1 Q_SCALE=1 D_LINK=9 Q_NEWCOUNTRY=0 NID_BG=16383 Q_LINKORIENTATION=1 "
        "Q_LINKREACTION=0 Q_LOCACC=1 N_ITER=0",
        "P42 Q_DIR=1 Q_RBC=1 NID_C=1 NID_RBC=16383 NID_RADIO=1 Q_SLEEPSESSION=0",
        "P32 Q_DIR=1 Q_RBC=1 NID_C=1 NID_RBC=16383 Q_SLEEPSESSION=0",
    ],
)
def test_16383_is_allowed_where_it_has_one(text):
    assert 16383 in dict(parse_packet(text, "3.0").fields).values()


def test_loading_gauge_is_refused_in_packet_70_of_version_1():
    start = [("Q_SCALE", 1, 2), ("Q_TRACKINIT", 0, 1), ("D_SUITABILITY", 0, 15)]
    for gauge in ([], [("M_LOADINGGAUGE", 1, 8)]):
        body = packet(70, *start, ("Q_SUITABILITY", 0, 2), *gauge, ("N_ITER", 0, 5))
        fields = header(16) + body + END
        with pytest.raises(Refusal, match="Packet 70, element 1, Q_SUITABILITY: 0"):
            _ = decode(data(fields)).telegram
        with pytest.raises(Refusal, match="Packet 70, element 1, Q_SUITABILITY: 0"):
            from_fields(pairs(fields))


@pytest.mark.parametrize("raw", [0x12A4FF, 0x12F4FF, 0xF12345, 0xFFFFFF])
def test_bad_bcd_is_shown_in_hexadecimal(raw):
    [problem] = decode(data(header() + packet(45, ("NID_MN", raw, 24)) + END)).problems
    assert str(problem).startswith(f"Packet 45, NID_MN: 0x{raw:X} is not BCD")


def test_every_bad_value_is_listed():
    fields = header(Q_UPDOWN=0, Q_MEDIA=1, M_DUP=3, NID_BG=16383)
    fields += packet(66, ("NID_TSR", 127, 8)) + END
    decoded = decode(data(fields))
    assert decoded.fields == pairs(fields)
    assert [str(problem).split(":")[0] for problem in decoded.problems] == [
        "Header, Q_UPDOWN",
        "Header, Q_MEDIA",
        "Header, M_DUP",
        "Header, NID_BG",
        "Packet 66, NID_TSR",
    ]


def test_the_path_goes_through_nested_lists():
    text = (
        "P27 Q_DIR=1 Q_SCALE=1 D_STATIC=0 V_STATIC=8 Q_FRONT=0 N_ITER=0 N_ITER=1 "
        "D_STATIC=9 V_STATIC=8 Q_FRONT=0 N_ITER=1 NC_DIFF=0 V_DIFF=121"
    )
    with pytest.raises(Refusal) as refusal:
        parse_packet(text, "1.0")
    assert str(refusal.value).startswith("Packet 27, element 2.1, V_DIFF: 121 is not")
    assert refusal.value.message.render("sv").startswith("Paket 27, element 2.1, V_DIFF: 121 är")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        (header()[:7], "header alone needs 50"),
        (header(18) + END, "M_VERSION: 18 is not a known system version"),
        (header() + packet(15) + END, "15 is not a packet that a balise may send"),
        (header(16) + packet(135) + END, "Packet 135 does not exist in version 1.0"),
        (header(34) + packet(72) + END, "Packet 72 does not exist in version 2.2"),
        (header() + packet(137, STOP[3], length=25) + END, "says 25 bits, but the packet has 24"),
        (header() + packet(137, STOP[3], length=23) + END, "says 23 bits, but the packet has 24"),
        (header() + packet(137, STOP[3], length=0) + END, "says 0 bits, but the packet has 24"),
        (header() + packet(44, ("NID_XUSER", 1, 9), length=31) + END, "says 31 bits"),
        (header() + packet(44, ("NID_XUSER", 1, 9), length=900) + END, "DATA: the data ends"),
        (header() + packet(49, ("N_ITER", 9, 5)) + END, "beyond the 28 bits"),
        (header() + STOP, "without packet 255"),
    ],
)
def test_data_that_cannot_be_followed(fields, cause):
    with pytest.raises(Refusal, match=cause):
        decode(data(fields))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ([], "must begin with Q_UPDOWN"),
        (header()[:-1] + END, "Header, Q_LINK: missing"),
        (header() + header() + END, "Header: 'Q_UPDOWN' is left over"),
        (header(NID_BG=16383) + END, "Header, NID_BG: 16383"),
        (header(NID_C=1024) + END, "Header, NID_C: 1024 is not a whole number that fits in 10"),
        (header() + STOP, "must end with packet 255"),
        (header() + END + STOP, "Nothing may follow"),
        (header() + END + STOP[1:], "Nothing may follow"),
        (header() + packet(137, STOP[3], length=0) + END, "says 0 bits, but the packet has 24"),
    ],
)
def test_field_lists_that_are_no_telegram(fields, cause):
    with pytest.raises(Refusal, match=cause):
        from_fields(pairs(fields))


@pytest.mark.parametrize(
    ("count", "cause"),
    [(0, "'M_LEVELTR' is left over"), (2, "element 3, M_LEVELTR: missing.*the list's count")],
)
def test_a_count_must_agree_with_what_follows(count, cause):
    fields = [("Q_DIR", 1), ("M_LEVELTR", 3), ("N_ITER", count), ("M_LEVELTR", 2)]
    with pytest.raises(Refusal, match=cause):
        make_packet("2.1", 46, fields)


@pytest.mark.parametrize(
    "raw", [True, 1.0, "1", None, [1], -1, 2, pytest.param(10**5000, id="huge")]
)
def test_only_a_whole_number_will_do_even_after_an_equal_one_passed(raw):
    good = make_packet("2.1", 137, [("Q_DIR", 1), ("Q_SRSTOP", 1)])
    encode(Telegram(HEADER, (good,)))
    with pytest.raises(Refusal, match="Packet 137, Q_SRSTOP"):
        make_packet("2.1", 137, [("Q_DIR", 1), ("Q_SRSTOP", raw)])
    with pytest.raises(Refusal, match="Packet 137, Q_SRSTOP"):
        encode(Telegram(HEADER, (Packet("2.1", (*good.fields[:3], ("Q_SRSTOP", raw))),)))
    with pytest.raises(Refusal, match="Header, Q_LINK"):
        encode(Telegram(Header("2.1", 0, 1, 0, 255, 426, 7, raw), ()))


@pytest.mark.parametrize(
    ("made", "cause"),
    [
        (Packet("2.0", pairs(STOP)), "made for version 2.0, but the header says 2.1"),
        (Packet("2.1", pairs(STOP[:2] + STOP[3:])), "lacks L_PACKET"),
        (Packet("2.1", pairs(packet(137, STOP[3], length=30))), "says 30 bits"),
        (Packet("2.1", pairs(END)), "Packet 255 is added"),
        (Packet("2.1", ()), "must begin with NID_PACKET"),
    ],
)
def test_the_encoder_trusts_no_packet(made, cause):
    with pytest.raises(Refusal, match=cause):
        encode(Telegram(HEADER, (made,)))
