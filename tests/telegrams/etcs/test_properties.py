"""Whatever comes in is either refused cleanly or survives the round trip unchanged."""

import json
from contextlib import contextmanager

from hypothesis import given, settings
from hypothesis import strategies as st

from telegrams.etcs.codec import decode, encode, from_fields, make_packet, user_data
from telegrams.etcs.meanings import explain
from telegrams.etcs.telegram import Header, Telegram
from telegrams.etcs.text import bcd, bcd_digits, packet_text, parse_packet
from telegrams.messages import LANGUAGES, Refusal
from tests.shared import ROOT
from tests.telegrams.etcs.bits import header, packed

LINES = (ROOT / "tests/data/etcs/generated.jsonl").read_text("utf-8").splitlines()
VECTORS = [json.loads(line) for line in LINES]

thorough = settings(max_examples=400)
vectors = st.integers(0, len(VECTORS) - 1).map(VECTORS.__getitem__)
words = st.one_of(
    st.text(st.characters(), max_size=8),
    st.text("0123456789", max_size=20),
    st.text(st.characters(categories=["Nd", "No"]), max_size=3),
    st.sampled_from([21, 5000]).map(lambda length: "9" * length),
)
scalars = st.one_of(
    st.integers(-1, 130),
    st.integers(),
    st.booleans(),
    st.floats(),
    st.sampled_from([0.0, 1.0, 255.0, None, b"1"]),
    words,
)
anything = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=2)
)


@contextmanager
def refusing_cleanly():
    try:
        yield
    except Refusal as refusal:
        rendered = [refusal.message.render(language).encode() for language in LANGUAGES]
    else:
        return
    assert all(0 < len(text) < 1000 for text in rendered)


def check_bytes(raw):
    decoded = None
    with refusing_cleanly():
        decoded = decode(raw)
    if decoded is None:
        return
    fields = [field for section in explain(decoded) for field in section.fields]
    bits = "".join(field.bits for field in fields)
    assert "".join(f"{byte:08b}" for byte in raw).startswith(bits)
    assert tuple(field.problem for field in fields if field.problem) == decoded.problems
    encoded = None
    with refusing_cleanly():
        encoded = encode(from_fields(decoded.fields)).bin
    assert encoded == (None if decoded.problems else bits)


@thorough
@given(st.binary(max_size=120))
def test_any_bytes(raw):
    check_bytes(raw)


@thorough
@given(vectors, st.binary(max_size=110))
def test_any_bytes_after_a_good_start(vector, tail):
    check_bytes(bytes.fromhex(vector["hex"])[:8] + tail)


@thorough
@given(vectors, st.data())
def test_flipped_bits(vector, draws):
    raw = bytearray.fromhex(vector["hex"])
    for bit in draws.draw(st.lists(st.integers(0, vector["used_bits"] - 1), max_size=4)):
        raw[bit // 8] ^= 0x80 >> bit % 8
    check_bytes(bytes(raw))


def check_fields(fields):
    telegram = None
    with refusing_cleanly():
        telegram = from_fields(fields)
    if telegram:
        back = decode(user_data(telegram)).fields
        given_as = [(name, repr(raw)) for name, raw in fields if name != "L_PACKET"]
        assert [(name, repr(raw)) for name, raw in back if name != "L_PACKET"] == given_as


@thorough
@given(anything)
def test_anything_as_a_field_list(fields):
    check_fields(fields)


@thorough
@given(vectors, st.sampled_from(["value", "name", "pair", "drop", "double"]), anything, st.data())
def test_damaged_field_lists(vector, damage, junk, draws):
    fields = list(vector["fields"])
    at = draws.draw(st.integers(0, len(fields) - 1))
    name, raw = fields[at]
    fields[at : at + 1] = {
        "value": [[name, junk]],
        "name": [[junk, raw]],
        "pair": [junk],
        "drop": [],
        "double": [[name, raw]] * 2,
    }[damage]
    check_fields(fields)


@thorough
@given(st.just("2.1") | anything, st.just(254) | anything, st.just([("Q_DIR", 1)]) | anything)
def test_anything_as_a_packet(version, number, fields):
    with refusing_cleanly():
        packet = make_packet(version, number, fields)
        assert type(number) is int
        assert (packet.version, packet.number) == (version, number)


def check_text(text, version):
    with refusing_cleanly():
        assert packet_text(parse_packet(text, version)) == " ".join(text.split())


@thorough
@given(anything)
def test_anything_as_text(text):
    check_text(text, "2.1")


@thorough
@given(vectors, words, st.booleans(), st.data())
def test_damaged_text(vector, junk, keep_name, draws):
    for packet in from_fields(vector["fields"]).packets:
        parts = packet_text(packet).split()
        at = draws.draw(st.integers(0, len(parts) - 1))
        parts[at] = parts[at].split("=")[0] + "=" + junk if keep_name else junk
        check_text(" ".join(parts), vector["version"])


@given(st.tuples(*(st.integers(0, top) for top in (7, 7, 2, 255, 1023, 16382, 1))))
def test_any_valid_header(values):
    names = ("N_PIG", "N_TOTAL", "M_DUP", "M_MCOUNT", "NID_C", "NID_BG", "Q_LINK")
    telegram = Telegram(Header("3.0", *values), ())
    expected = packed(header(48, **dict(zip(names, values, strict=True))))
    assert encode(telegram).bin == expected + "1" * 8
    assert decode(user_data(telegram)).telegram == telegram


@given(st.text("0123456789", min_size=1, max_size=16))
def test_any_dialled_number(digits):
    assert bcd_digits(bcd(digits, 64), 64) == digits
