import codecs
import json
import subprocess
import sys
from base64 import b64encode

import pytest
from click.testing import CliRunner

from apps.site.cli import main
from tests.shared import ROOT, shared
from tests.telegrams.etcs.shaping import literal
from tests.telegrams.etcs.shaping.vectors import LONG, MUST_FAIL, SHORT

USERS = [user.hex().upper() for user, _ in (LONG[0], SHORT[0], LONG[1])]
SHAPED = [shaped.hex().upper() for _, shaped in (LONG[0], SHORT[0], LONG[1])]

# A version 2.0 header and packet 255, with the widths of Subset-026 8.4.2.1.
EMPTY = [
    ("Q_UPDOWN", 1, 1),
    ("M_VERSION", 32, 7),
    ("Q_MEDIA", 0, 1),
    ("N_PIG", 0, 3),
    ("N_TOTAL", 1, 3),
    ("M_DUP", 0, 2),
    ("M_MCOUNT", 255, 8),
    ("NID_C", 67, 10),
    ("NID_BG", 1234, 14),
    ("Q_LINK", 1, 1),
    ("NID_PACKET", 255, 8),
]
SPARE = [(name, 3 if name == "M_DUP" else raw, width) for name, raw, width in EMPTY]


def fields(layout):
    return [[name, raw] for name, raw, _ in layout]


def filled(bits):
    return f"{int(bits.ljust(830, '1') + '00', 2):0208X}"


def user_hex(layout):
    return filled("".join(f"{raw:0{width}b}" for _, raw, width in layout))


def run(arguments, *lines):
    data = lines[0] if lines and isinstance(lines[0], bytes) else "\n".join(lines)
    return CliRunner().invoke(main, ["telegram", *arguments.split()], data, catch_exceptions=False)


def outcome(result):
    """The exit status, the output, and the numbers of the refused lines."""
    heads = [line.partition(":")[0] for line in result.stderr.splitlines()]
    refused = [int(head.removeprefix("Line ")) for head in heads if not head.endswith("note")]
    return result.exit_code, result.stdout.splitlines(), refused


def test_shape_and_deshape_take_mixed_formats_and_forms():
    for command, given, expected in (("shape", USERS, SHAPED), ("deshape", SHAPED, USERS)):
        base64 = b64encode(bytes.fromhex(given[1])).decode()
        result = run(command, given[0].lower(), base64, bytes.fromhex(given[2]).hex(" "))
        assert outcome(result) == (0, expected, [])
        assert not result.stderr


def test_blank_lines_are_counted_and_refused_lines_stop_nothing():
    result = run("shape", "", USERS[0], "  ", "nonsense!", SHAPED[0], USERS[1])
    assert outcome(result) == (1, SHAPED[:2], [4, 5])


def test_lines_keep_their_numbers_and_order_in_a_large_file(tmp_path):
    lines = [*SHAPED, ""] * 5000
    lines[9_999] = lines[19_999] = "00"
    path = tmp_path / "large.txt"
    path.write_text("\n".join(lines), "utf-16", newline="\r\n")
    result = CliRunner().invoke(main, ["telegram", "deshape", str(path)])
    assert outcome(result) == (1, USERS * 5000, [10_000, 20_000])


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_reads_files_as_other_programs_save_them(encoding, newline, mark):
    text = mark + newline.join([*USERS, "!", ""])
    assert outcome(run("shape", text.encode(encoding))) == (1, SHAPED, [4])


def test_reads_utf_32_and_joined_files():
    assert outcome(run("shape", USERS[0].encode("utf-32"))) == (0, SHAPED[:1], [])
    joined = b"".join(codecs.BOM_UTF8 + user.encode() + b"\n" for user in USERS)
    assert outcome(run("shape", joined)) == (0, SHAPED, [])


@pytest.mark.parametrize(
    ("encoding", "bad"), [("utf-8", "spår".encode("cp1252")), ("utf-16-le", b"\x00\xd8A\x00")]
)
def test_an_undecodable_line_refuses_only_itself(encoding, bad):
    result = run("shape", f"{USERS[0]}\n".encode(encoding) + bad + f"\n{USERS[1]}".encode(encoding))
    assert outcome(result) == (1, SHAPED[:2], [2])
    assert "UTF-8" in result.stderr


def test_an_endless_line_is_refused_whole():
    result = run("shape", USERS[0] + " " * 5_000_000 + "00", USERS[1])
    assert outcome(result) == (1, SHAPED[1:2], [1])


@pytest.mark.parametrize("command", ["shape", "deshape", "decode", "encode"])
def test_exit_status_for_no_input_junk_and_a_missing_file(command):
    empty = run(command, "", " ")
    assert (empty.exit_code, empty.stdout) == (0, "")
    assert "empty" in empty.stderr
    assert outcome(run(command, bytes(range(256)) * 3))[:2] == (1, [])
    assert run(f"{command} no-such-file").exit_code == 2


def test_deshape_names_each_failed_condition():
    result = run("deshape", *(shaped.hex() for shaped, _ in MUST_FAIL))
    assert outcome(result) == (1, [], list(range(1, len(MUST_FAIL) + 1)))
    for line, (_, fails) in zip(result.stderr.splitlines(), MUST_FAIL, strict=True):
        assert fails in line.replace("-", "").replace(" ", "")


def test_deshape_says_how_a_telegram_was_stored():
    b = [1 - bit for bit in literal.from_bytes(SHORT[0][1])] * 3
    result = run("deshape", literal.to_bytes(b[-5:] + b[:-5]).hex())
    assert outcome(result) == (0, USERS[1:2], [])
    for remark in ("three times", "left by 5 bits", "inverted"):
        assert remark in result.stderr


def test_decode_takes_user_data_of_any_length_and_shaped_telegrams():
    user = user_hex(EMPTY)
    shaped = run("shape", user, user[:52] + "C0").stdout.split()
    status, output, refused = outcome(run("decode --json", user, user[:16], user[:86], *shaped))
    assert (status, refused) == (0, [])
    assert [json.loads(line) for line in output] == [{"fields": fields(EMPTY)}] * 5


def test_decode_refuses_damaged_and_unfinished_telegrams():
    damaged = SHAPED[1][:40] + "00" + SHAPED[1][42:]
    result = run("decode --json", damaged, user_hex(EMPTY)[:14])
    assert outcome(result) == (1, [], [1, 2])
    assert "damaged" in result.stderr.splitlines()[0]


def test_decode_lists_fields_for_a_person():
    rows = [line.split() for line in run("decode", user_hex(EMPTY)).stdout.splitlines()]
    assert rows[0] == ["Header"]
    assert rows[2][:2] == ["M_VERSION", "32"]
    assert "2.0" in " ".join(rows[2][2:])
    assert rows[9][:2] == ["NID_BG", "1234"]
    assert rows[11][:2] == ["Packet", "255:"]


def test_a_spare_value_is_shown_unless_strict_and_never_encoded():
    result = run("decode --json", user_hex(SPARE))
    shown = json.loads(result.stdout)
    assert (result.exit_code, shown["fields"]) == (0, fields(SPARE))
    assert "M_DUP" in shown["problems"][0]
    assert "M_DUP" in result.stderr
    assert "NOT VALID" in run("decode", user_hex(SPARE)).stdout
    assert outcome(run("decode --json --strict", user_hex(SPARE))) == (1, [], [1])
    assert outcome(run("encode", result.stdout)) == (1, [], [1])


def test_encode_ignores_other_keys():
    line = json.dumps({"source": "Hillared", "hex": "00", "fields": fields(EMPTY)})
    assert outcome(run("encode", line)) == (0, [user_hex(EMPTY)], [])


@pytest.mark.parametrize(
    "line",
    [
        "{",
        "[]",
        "null",
        '{"field": []}',
        '{"fields": null}',
        '{"fields": []}',
        '{"fields": [["Q_UPDOWN", 1], ["M_VERSION", [32]]]}',
        '{"fields": [["Q_UPDOWN", NaN], ["M_VERSION", 32], ["\\ud800", 1]]}',
        '{"fields": [], "fields": ' + json.dumps(fields(EMPTY)) + "}",
        "[" * 100_000,
        "9" * 5000,
    ],
    ids=range(11),
)
def test_encode_refuses_what_is_no_field_list(line):
    good = json.dumps({"fields": fields(EMPTY)})
    assert outcome(run("encode", line, good)) == (1, [user_hex(EMPTY)], [1])


def test_the_vector_files_go_through_all_four_commands():
    lines = shared("data/etcs/generated.jsonl").read_text("utf-8").splitlines()
    vectors = [json.loads(line) for line in lines]
    users = [filled(f"{int(v['hex'], 16):b}"[: v["used_bits"]]) for v in vectors]
    assert outcome(run("encode", *lines)) == (0, users, [])
    shaped = run("shape", *users).stdout.split()
    assert outcome(run("deshape", *shaped)) == (0, users, [])
    for values in (shaped, [vector["hex"] for vector in vectors]):
        decoded = run("decode --json", *values).stdout.splitlines()
        assert [json.loads(line) for line in decoded] == [{"fields": v["fields"]} for v in vectors]


@pytest.mark.parametrize(
    ("command", "line", "unwanted"),
    [
        ("shape", USERS[0], {"django", "pydantic", "telegrams.etcs.codec"}),
        ("deshape", SHAPED[0], {"django", "pydantic", "telegrams.etcs.codec"}),
        ("decode", user_hex(EMPTY), {"django"}),
        ("encode", json.dumps({"fields": fields(EMPTY)}), {"django", "numpy"}),
    ],
    ids=["shape", "deshape", "decode", "encode"],
)
def test_a_command_imports_no_more_than_it_needs(command, line, unwanted):
    program = (
        "import sys; from apps.site.cli import main; "
        "main(standalone_mode=False); print(*sys.modules, file=sys.stderr)"
    )
    arguments = [sys.executable, "-c", program, "telegram", command]
    done = subprocess.run(arguments, input=line, text=True, capture_output=True, cwd=ROOT)
    assert done.returncode == 0
    assert done.stdout
    assert not unwanted & set(done.stderr.split())
