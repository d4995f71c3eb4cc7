from base64 import b64encode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from telegrams.etcs.shaping import parse_value
from telegrams.messages import Refusal
from tests.telegrams.etcs.shaping.vectors import LONG, SHORT

HEX = LONG[0][0].hex().upper()
BASE64 = b64encode(LONG[0][0]).decode()


@pytest.mark.parametrize(
    "written",
    [
        lambda value: value.hex().upper(),
        lambda value: f" {value.hex()}\r\n",
        lambda value: value.hex(" "),
        lambda value: value.hex("\n", 16),
        lambda value: value.hex(" ").replace(" ", "\N{NO-BREAK SPACE}"),
        lambda value: "0x" + value.hex(),
        lambda value: " ".join(f"0x{byte:02X}" for byte in value),
        lambda value: b64encode(value).decode(),
        lambda value: b64encode(value[:18]).decode() + "\n" + b64encode(value[18:]).decode(),
    ],
)
def test_reads_every_kind_in_every_form(written):
    for pair in LONG + SHORT:
        assert tuple(parse_value(written(value)) for value in pair) == pair


def test_reads_short_user_data_without_its_last_digit():
    assert parse_value("F" * 52 + "C") == b"\xff" * 26 + b"\xc0"


def test_tells_36_hex_digits_from_base64():
    assert parse_value("90" + "F" * 34) == b"\x90" + b"\xff" * 17
    assert parse_value("A" * 36) == bytes(27)
    assert parse_value("k" + "A" * 35) == b"\x90" + bytes(26)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "empty"),
        (HEX[:-1], "207 hex digits"),
        ("F" * 51 + "C0", "lost a digit"),
        (HEX[:9] + "O" + HEX[10:], r"'O' is not a hex digit \(digit 10\)"),
        (HEX[:9] + "\N{ZERO WIDTH SPACE}" + HEX[9:], r"U\+200B"),
        (f"{HEX};{HEX}", "';'"),
        ("90 F 3 FF", "splits a byte"),
        ("1234" * 8 + "567A", "both as hex and as base64"),
        (BASE64[:-1], "complete base64"),
        (BASE64[:50] + BASE64[51:], "complete base64"),
        (BASE64[:50] + "_" + BASE64[51:], "'_'"),
        (BASE64 + BASE64, "'='"),
        ("====", "complete base64"),
    ],
)
def test_refuses_and_says_why(text, cause):
    with pytest.raises(Refusal, match=cause):
        parse_value(text)


@given(st.binary().map(lambda data: data.decode("latin-1")) | st.text("0xAFaf9z+/= \n"))
def test_any_text_gives_bytes_or_a_refusal(text):
    try:
        value = parse_value(text)
    except Refusal:
        return
    assert value
