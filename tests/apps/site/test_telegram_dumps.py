"""Telegrams as other tools dump them. The files in tests/data/dumps are model-written."""

import json
import textwrap
from base64 import b64encode

import pytest

from tests.apps.site.test_telegram_commands import EMPTY, fields, outcome, run, user_hex
from tests.shared import ROOT
from tests.telegrams.etcs.shaping.vectors import LONG, SHORT

DUMPS = ROOT / "tests" / "data" / "dumps"
REAL = bytes.fromhex(user_hex(EMPTY))
REAL_SHORT = REAL[:26] + b"\xc0"
BITS = {128: 1023, 104: 830, 43: 341, 27: 210}


def rows(value, width=16):
    return [value[start : start + width] for start in range(0, len(value), width)]


def bits(value):
    return f"{int.from_bytes(value):0{8 * len(value)}b}"[: BITS[len(value)]]


def shown(row):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in row)


def xxd(value):
    return "\n".join(
        f"{16 * n:08x}: {row.hex(' ', -2):<39}  {shown(row)}" for n, row in enumerate(rows(value))
    )


def hexdump(value):
    """As hexdump -C prints it, with a star for rows that repeat."""
    lines, above = [], None
    for n, row in enumerate(rows(value)):
        halves = f"{row[:8].hex(' '):<23}  {row[8:].hex(' '):<23}"
        line = "*" if row == above else f"{16 * n:08x}  {halves}  |{shown(row)}|"
        lines += [line] if lines[-1:] != [line] else []
        above = row
    return "\n".join([*lines, f"{len(value):08x}"])


def c_array(value):
    body = ",\n".join("  " + ", ".join(f"0x{b:02x}" for b in row) for row in rows(value, 12))
    return f"unsigned char bg[] = {{\n{body}\n}};\nunsigned int bg_len = {len(value)};"


FORMS = {
    "wrapped": lambda v: "\n".join(row.hex(" ") for row in rows(v)),
    "xxd -p": lambda v: textwrap.fill(v.hex(), 60 if len(v) > 30 else 32),
    "heading": lambda v: "Balisgrupp 101, spår 2\n\n" + textwrap.fill(v.hex(), 32),
    "number above": lambda v: "101\n" + textwrap.fill(v.hex(), 32),
    "label": lambda v: "BG 101: " + v.hex("\n", -16),
    "title": lambda v: f"Telegram för Hällared:\n{v.hex()}",
    "comment": lambda v: f"# {LONG[2][1].hex()}\n{v.hex()}",
    "base64": lambda v: textwrap.fill(b64encode(v).decode(), 76 if len(v) > 60 else 24),
    "xxd": xxd,
    "xxd -b": lambda v: "\n".join(
        f"{6 * n:08x}: {' '.join(f'{b:08b}' for b in r)}  {shown(r)}"
        for n, r in enumerate(rows(v, 6))
    ),
    "hexdump": hexdump,
    "od": lambda v: "\n".join(f"{16 * n:07o} {r.hex(' ')}" for n, r in enumerate(rows(v))),
    "c array": c_array,
    "c line": lambda v: "uint8_t t[] = { " + ", ".join(f"0x{b:X}" for b in v) + " }; // BG 1",
    "semicolons": lambda v: f"101;0;{v.hex()};ok",
    "tabs": lambda v: f"HS Hil 21\t{v.hex(' ')}\t2027-03-24 10:11:12",
    "spaces": lambda v: f"101 0 {v.hex()}",
    "spaced bytes": lambda v: f"101 0 {v.hex(' ')}",
    "quoted": lambda v: f'"101","{b64encode(v).decode()}"',
    "0x in a column": lambda v: "101,10," + ", ".join(f"0x{b:02X}" for b in v),
    "named": lambda v: f"BG101={v.hex()}",
    "bits": bits,
    "bits in words": lambda v: " ".join(textwrap.wrap(bits(v), 11)),
    "bits wrapped": lambda v: textwrap.fill(bits(v), 64),
    "bits as a literal": lambda v: f"0b{bits(v)}",
    "bits in a column": lambda v: f"101;{bits(v)}",
}


def hexes(*values):
    return [value.hex().upper() for value in values]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_what_a_plain_line_gives_and_says_how_it_was_read(form):
    for command, values in (
        ("deshape", [LONG[0][1], SHORT[0][1], LONG[1][1]]),
        ("shape", [LONG[0][0], SHORT[0][0], REAL]),
        ("decode --json", [REAL, REAL_SHORT]),
    ):
        expected = run(command, *hexes(*values)).stdout.splitlines()
        assert len(expected) == len(values)
        for gap in ("\n", "\n\n"):
            result = run(command, gap.join(map(FORMS[form], values)))
            assert outcome(result) == (0, expected, []), result.stderr
            assert result.stderr.count("note") >= len(values)


@pytest.mark.parametrize("separator", [", ", ";", ":", "-", "\t"])
def test_bytes_may_have_any_separator(separator):
    text = separator.join(f"{byte:02x}" for byte in LONG[0][1])
    assert outcome(run("deshape", text)) == (0, hexes(LONG[0][0]), [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_swedish_table_in_any_encoding(encoding):
    text = f"Spår;Läge;Telegram\r\nVäst;0;{LONG[0][1].hex()}\r\nÖst;1;\r\nÖst;2;{SHORT[0][1].hex()}"
    assert outcome(run("deshape", text.encode(encoding))) == (
        1,
        hexes(LONG[0][0], SHORT[0][0]),
        [3],
    )


def test_a_table_as_a_spreadsheet_saves_it():
    first, second = hexes(LONG[0][1], LONG[1][1])
    table = ["Utdrag 2027-03-24;;", ";;", "BG;;Data", f"#N/A;0;{first}", ";;", f"2;0;{second}"]
    assert outcome(run("deshape", *table)) == (0, hexes(LONG[0][0], LONG[1][0]), [])
    assert outcome(run("deshape", "HS 21;0;", f"HS 22;0;{first}", "HS 23;A;"))[::2] == (1, [1, 3])


def test_the_sample_files():
    first, second = (x.split(";")[2] for x in (DUMPS / "dump-columns.txt").read_text().split())
    for command in ("deshape", "decode --json"):
        expected = run(command, first, second).stdout.splitlines()
        for name in ("wrapped.txt", "bits.txt", "raw.tlg", "columns.txt"):
            result = run(command, (DUMPS / f"dump-{name}").read_bytes())
            assert outcome(result) == (0, expected[: 1 + (name == "columns.txt")], [])
            assert "note" in result.stderr
    padded = (DUMPS / "pad-ones.txt").read_text()
    shaped = run("shape", padded)
    assert "read as fill" in shaped.stderr
    assert run("deshape", shaped.stdout).stdout.split() == ["".join(padded.split())[:-2] + "FC"]


@pytest.mark.parametrize(
    "given",
    [
        LONG[0][1] + b"\n",
        LONG[0][1] + b"\r\n",
        textwrap.fill(" ".join(textwrap.wrap(bits(LONG[0][1]), 11)), 72),
        ",".join(f"&H{byte:02X}" for byte in LONG[0][1]),
        f"<balise>\n<telegram>{LONG[0][1].hex()}</telegram>\n</balise>",
    ],
    ids=["raw and LF", "raw and CRLF", "words wrapped", "Basic", "XML"],
)
def test_more_forms_of_a_shaped_telegram(given):
    assert outcome(run("deshape", given)) == (0, hexes(LONG[0][0]), [])


def test_raw_files():
    assert outcome(run("deshape", SHORT[0][1])) == (0, hexes(SHORT[0][0]), [])
    both = LONG[0][1] + LONG[1][1]
    for given in (both, xxd(both)):
        assert outcome(run("deshape", given)) == (0, hexes(LONG[0][0], LONG[1][0]), [])
    assert run("shape", REAL).stdout == run("shape", REAL.hex()).stdout
    assert outcome(run("deshape", b"x" * 43)) == (1, [], [1])


def test_ones_in_the_pad_are_dropped_only_if_they_are_fill():
    assert run("shape", REAL[:27].hex()).stdout == run("shape", REAL_SHORT.hex()).stdout
    assert outcome(run("shape", REAL[:103].hex() + "FD")) == (1, [], [1])
    # Packet 44 makes packet 255 end at bit 214, beyond the 210 of a short telegram.
    header = bits(REAL)[:50]
    long = f"{header}{44:08b}01{156:013b}{'0' * 133}".ljust(216, "1")
    assert run("decode", f"{int(long, 2):054X}").exit_code == 0
    assert outcome(run("shape", f"{int(long, 2):054X}")) == (1, [], [1])


@pytest.mark.parametrize("sizes", [(16, 11), (14, 13), (32, 11), (52, 52), (64, 64), (8, 8, 8)])
def test_telegrams_on_a_line_each_are_never_glued(sizes):
    lines = [REAL[:size].hex(" ") for size in sizes]
    assert outcome(run("decode --json", *lines))[1] == [
        json.dumps({"fields": fields(EMPTY)})
    ] * len(sizes)
    assert outcome(run("shape", *lines)) == (1, [], list(range(1, len(sizes) + 1)))


def test_a_broken_telegram_is_not_hidden_behind_the_one_above():
    assert outcome(run("decode --json", REAL[:16].hex(), "A0" + "12" * 10))[::2] == (1, [2])
    assert outcome(run("decode --json", REAL[:16].hex(), "FF"))[::2] == (1, [2])
    shorts = [REAL_SHORT.hex(" ")] * 3
    assert outcome(run("shape", *shorts, REAL[:23].hex(" ")))[::2] == (1, [4])


def test_lines_as_long_as_a_short_telegram_are_joined_only_on_proof():
    for command, value in (("deshape", LONG[0][1]), ("shape", REAL)):
        wrapped = run(command, textwrap.fill(value.hex(" "), 80))
        assert outcome(wrapped) == (0, run(command, value.hex()).stdout.split(), [])


def test_user_data_of_any_length_may_be_wrapped_or_in_a_column():
    for text in (REAL[:40].hex("\n", -4), f"101;{REAL[:20].hex()}", bits(REAL)[:58]):
        assert json.loads(run("decode --json", text).stdout) == {"fields": fields(EMPTY)}


def test_a_command_takes_the_column_of_its_own_kind():
    user, shaped = hexes(*LONG[0])
    assert outcome(run("shape", f"1;{user};{shaped}")) == (0, [shaped], [])
    assert outcome(run("deshape", f"1;{user};{shaped}")) == (0, [user], [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"1;{REAL.hex()};{LONG[0][0].hex()}", "more than one"),
        (f"{REAL.hex()[:54]};{REAL.hex()[54:]}", "';'"),
        (REAL.hex(" ")[:81] + "G" + REAL.hex(" ")[82:], "'G'"),
        (bits(REAL)[:-1], "829 bits"),
        (xxd(LONG[0][0]).replace(": ", " "), "swapped"),
        (xxd(LONG[0][0]).replace("00000030", "00000040"), "offsets"),
        (FORMS["wrapped"](LONG[0][1][:104]), "not 16"),
    ],
    ids=range(7),
)
def test_what_could_be_misread_is_refused(text, cause):
    result = run("shape", text)
    assert outcome(result)[:2] == (1, [])
    assert cause in result.stderr


def test_a_damaged_wrapped_telegram_is_refused_once_and_stops_no_other():
    damaged = b"\0" + LONG[0][1][1:]
    result = run("deshape", *map(FORMS["wrapped"], (damaged, LONG[1][1])))
    assert outcome(result) == (1, hexes(LONG[1][0]), [1])


def test_no_telegram_is_split_where_a_long_file_is_read_in_pieces():
    text = "\n".join([FORMS["wrapped"](LONG[0][1])] * 400)
    assert outcome(run("deshape", text)) == (0, hexes(LONG[0][0]) * 400, [])


def test_encode_reads_indented_objects():
    text = json.dumps({"about": {"name": "A"}, "fields": fields(EMPTY)}, indent=2)
    assert outcome(run("encode", text, text)) == (0, hexes(REAL, REAL), [])
