"""Layouts, valid sets and units against the fact sheet, read by an interpreter of its own.

The sheet is not part of the repository, so a packet that it lacks is held against bits in
tests/data/etcs/generated.jsonl instead.
"""

import json
import re
from decimal import Decimal
from random import Random

import pytest

from telegrams.etcs.codec import decode, encode, from_fields
from telegrams.etcs.meanings import TERMS, explain
from telegrams.etcs.packets import PACKETS
from telegrams.etcs.variables import VARIABLES
from telegrams.etcs.versions import VERSIONS
from telegrams.messages import Refusal
from tests.shared import ROOT
from tests.telegrams.etcs import sheet
from tests.telegrams.etcs.bits import END, data, header, packed, pairs

every_version = pytest.mark.parametrize("version", sheet.M_VERSION)


def numbers(version):
    return sorted(number for found, number in sheet.layouts()[1] if found == version)


def telegrams(version, each):
    random = Random(version)
    for number in numbers(version)[:-1]:
        for _ in range(each):
            body = sheet.random_packet(version, number, random)
            yield [*header(sheet.M_VERSION[version]), *body, *END]


def beyond_the_sheet(version):
    """The numbers and the variables of the packets that only our own telegrams have."""
    lines = (ROOT / "tests/data/etcs/generated.jsonl").read_text("utf-8").splitlines()
    known, added, names = set(numbers(version)), set(), set()
    for vector in map(json.loads, lines):
        own = {raw for name, raw in vector["fields"] if name == "NID_PACKET"} - known
        if own and vector["version"] == version:
            added |= own
            names |= {name for name, _ in vector["fields"]} - {"DATA"}
    return added, names


def test_versions():
    assert VERSIONS == sheet.M_VERSION


@every_version
def test_a_version_has_the_packets_of_the_sheet_and_none_that_is_untested(version):
    added, _ = beyond_the_sheet(version)
    assert list(PACKETS[version]) == sorted({*numbers(version), *added})


@every_version
def test_random_packets_of_the_sheet_go_both_ways(version):
    for fields in telegrams(version, 40):
        decoded = decode(data(fields))
        assert (decoded.fields, decoded.problems) == (pairs(fields), ())
        assert encode(from_fields(pairs(fields))).bin == packed(fields)


@every_version
def test_widths_and_valid_sets(version):
    rows = {name: row for (found, name), row in sheet.rows().items() if found == version}
    assert set(VARIABLES[version]) == set(rows) | beyond_the_sheet(version)[1]
    for name, row in rows.items():
        variable = VARIABLES[version][name]
        assert (variable.width, variable.bcd) == (row.width, not row.spans), name
        if row.spans:
            ends = [end + near for s in row.spans for end in (s[0], s[-1]) for near in (-1, 0, 1)]
            for raw in {*range(min(1 << row.width, 1024)), *ends, (1 << row.width) - 1}:
                valid = any(raw in span for span in row.spans)
                assert (variable.problem(raw) is None) == valid, (name, raw)


@every_version
def test_a_spare_value_in_any_field_is_named_both_ways(version):
    tried = set()
    for fields in telegrams(version, 10):
        for at, (name, _, width) in enumerate(fields[10:-1], 10):
            spans = sheet.rows()[version, name].spans if name != "DATA" else []
            spare = [
                raw
                for span in spans
                for raw in (span.start - 1, span.stop)
                if 0 <= raw < 1 << width and not any(raw in other for other in spans)
            ]
            if not spare or (fields[10][1], name) in tried:
                continue
            tried.add((fields[10][1], name))
            for raw in spare:
                spoilt = [*fields[:at], (name, raw, width), *fields[at + 1 :]]
                path = f"Packet {fields[10][1]}, (element [0-9.]+, )?{name}: {raw} is not"
                with pytest.raises(Refusal, match=path):
                    from_fields(pairs(spoilt))
                with pytest.raises(Refusal, match=path):
                    _ = decode(data(spoilt)).telegram
    assert {number for number, _ in tried} == set(numbers(version)) - {0, 255}


@every_version
def test_units(version):
    for (found, name), row in sheet.rows().items():
        unit = re.fullmatch(r"([0-9.]+) ?(m/s2|per mille|km/h|m|s|t|A|)", row.unit)
        if found != version:
            continue
        term = TERMS[version][name]
        assert term.scaled == (row.unit == "scale"), name
        if term.scaled:
            assert [str(term.meaning(7, scale)) for scale in range(3)] == ["0.7 m", "7 m", "70 m"]
        elif unit and name != "M_POSITION":
            symbol = {"m/s2": "m/s²", "per mille": "‰"}.get(unit[2], unit[2])
            assert str(term.meaning(7, 2)) == f"{7 * Decimal(unit[1])} {symbol}".strip(), name


@every_version
def test_every_field_is_explained_where_its_bits_lie(version):
    for fields in telegrams(version, 5):
        explained = [field for section in explain(decode(data(fields))) for field in section.fields]
        assert [(f.name, f.raw, f.width) for f in explained] == [tuple(f) for f in fields]
        bits = packed(fields)
        for field in explained:
            assert bits[field.offset : field.offset + field.width] == field.bits
            assert field.problem is None
            bare = field.name.startswith("NID_")
            bare |= field.name in ("DATA", "N_ITER", "L_TEXT", "M_MCOUNT", "Q_SSCODE")
            assert bare or field.meaning, field
