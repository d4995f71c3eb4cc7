"""The one-line form of a packet, and dialled numbers."""

import pytest

from telegrams.etcs.text import bcd, bcd_digits, packet_text, parse_packet
from telegrams.messages import Refusal

SESSION = "P42 Q_DIR=1 Q_RBC=1 NID_C=1 NID_RBC=1 NID_RADIO={} Q_SLEEPSESSION=0"


@pytest.mark.parametrize(
    ("digits", "width", "raw"),
    [("20421", 24, 2114079), ("0046123", 64, 0x0046123FFFFFFFFF), ("000000", 24, 0)],
)
def test_bcd(digits, width, raw):
    assert bcd(digits, width) == raw
    assert bcd_digits(raw, width) == digits


@pytest.mark.parametrize(
    "digits", ["", "1234567", "12F", "+46", "1 2", "1_2", "12\n", "٤٦", "²", 46]
)
def test_what_cannot_be_dialled(digits):
    with pytest.raises(Refusal, match="1 to 6 digits"):
        bcd(digits, 24)


@pytest.mark.parametrize("raw", [0x1F2FFF, 0x1AFFFF, 0xFFFFFF, -1, 1 << 24])
def test_what_is_not_bcd(raw):
    with pytest.raises(Refusal, match="is not BCD"):
        bcd_digits(raw, 24)


@pytest.mark.parametrize(
    ("text", "name", "raw"),
    [
        ("P45 Q_DIR=1 NID_MN=24021", "NID_MN", 0x24021F),
        (SESSION.format("0046123"), "NID_RADIO", 0x0046123FFFFFFFFF),
        (SESSION.format("short"), "NID_RADIO", 0xFFFFFFFFFFFFFFFF),
        ("P44 Q_DIR=1 NID_XUSER=102 NID_NTC=22 DATA=0010", "DATA", "0010"),
        ("P44 Q_DIR=1 NID_XUSER=1 DATA=", "DATA", ""),
        ("P0 NID_VBCMK=63", "NID_VBCMK", 63),
    ],
)
def test_text_both_ways(text, name, raw):
    packet = parse_packet(text, "2.1")
    assert dict(packet.fields)[name] == raw
    assert packet_text(packet) == text


def test_spacing_is_free():
    assert packet_text(parse_packet(" P254\t Q_DIR=2 \n", "2.1")) == "P254 Q_DIR=2"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "begins with P and its number"),
        ("45 Q_DIR=1", "begins with P and its number"),
        ("P٤٦ Q_DIR=1", "begins with P and its number"),
        pytest.param("P" + "9" * 5000, "begins with P and its number", id="huge number"),
        ("P256", "256 is not a packet"),
        ("P255", "is added to every telegram"),
        ("P254", "Q_DIR: missing"),
        ("P254 Q_DIR", "not written as NAME=value"),
        ("P254 Q_DIR=1 L_PACKET=23", "L_PACKET: is derived"),
        ("P137 Q_SRSTOP=0 Q_DIR=1", "Q_DIR: expected here, but 'Q_SRSTOP'"),
        ("P66 Q_DIR=1 NID_TSR=010", "NID_TSR: '010' must be decimal"),
        ("P44 Q_DIR=1 NID_XUSER=1 DATA=0_1", "DATA: '0_1' is not a string of 0 and 1"),
        ("P45 Q_DIR=1 NID_MN=short", "NID_MN: 'short' is not a number"),
        (SESSION.format(""), "NID_RADIO: '' is not a number"),
        (SESSION.format("1" * 17), "1 to 16 digits"),
    ],
)
def test_refused_text(text, cause):
    with pytest.raises(Refusal, match=cause):
        parse_packet(text, "2.1")


@pytest.mark.parametrize(
    "value",
    [
        "",
        "+1",
        "-0",
        "1.0",
        "1_0",
        "0x1",
        "True",
        "٢",
        "²",
        "256",
        pytest.param("9" * 5000, id="9…"),
    ],
)
def test_a_value_is_plain_decimal_digits(value):
    with pytest.raises(Refusal, match=r"Packet 66, NID_TSR: .{1,45} is not a whole number"):
        parse_packet(f"P66 Q_DIR=1 NID_TSR={value}", "2.1")


def test_unknown_version():
    with pytest.raises(Refusal, match=r"'2\.4' is not an ETCS system version"):
        parse_packet("P254 Q_DIR=1", "2.4")
