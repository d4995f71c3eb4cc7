"""Telegrams whose bits or values come from elsewhere, and our own that others have decoded."""

import json

import pytest

from telegrams.etcs.codec import decode, encode, from_fields, user_data
from telegrams.etcs.telegram import Header, Telegram
from telegrams.etcs.text import packet_text, parse_packet
from telegrams.messages import Refusal
from tests.shared import ROOT, shared

LINES = {
    "generated": 624,
    "amsterdam_utrecht": 189,
    "amsterdam_utrecht_packets": 37,
    "czech_telegrams": 3,
    "openetcs_unit_test": 1,
    "sedlogram_packets": 33,
    "subset076": 55,
}


def load(name):
    ours = ROOT / "tests/data/etcs/generated.jsonl"
    path = ours if name == "generated" else shared(f"data/etcs/{name}.jsonl")
    vectors = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    assert len(vectors) == LINES[name]
    return vectors


def valid(name):
    return [vector for vector in load(name) if not vector.get("outside_valid")]


def bits_of(data):
    return "".join(f"{byte:08b}" for byte in data)


def used_bits(vector):
    return bits_of(bytes.fromhex(vector["hex"]))[: vector["used_bits"]]


@pytest.mark.parametrize("name", LINES)
def test_bits_decode_to_their_fields(name):
    for vector in load(name):
        decoded = decode(bytes.fromhex(vector["hex"]))
        assert [list(field) for field in decoded.fields] == vector["fields"]
        assert decoded.version == vector["version"]
        assert bool(decoded.problems) == bool(vector.get("outside_valid"))


@pytest.mark.parametrize("name", LINES)
def test_fields_encode_to_their_bits(name):
    for vector in valid(name):
        telegram = from_fields(vector["fields"])
        assert encode(telegram).bin == used_bits(vector)
        assert bits_of(user_data(telegram)) == used_bits(vector).ljust(830, "1") + "00"
        assert telegram.used_bits == vector["used_bits"]
        assert [list(field) for field in telegram.fields] == vector["fields"]
        assert decode(bytes.fromhex(vector["hex"])).telegram == telegram


@pytest.mark.parametrize("name", LINES)
def test_lengths_are_derived(name):
    for vector in valid(name):
        fields = [field for field in vector["fields"] if field[0] != "L_PACKET"]
        assert encode(from_fields(fields)).bin == used_bits(vector)


@pytest.mark.parametrize("name", LINES)
def test_packets_survive_the_text_form(name):
    for vector in valid(name):
        for packet in from_fields(vector["fields"]).packets:
            assert parse_packet(packet_text(packet), vector["version"]) == packet


@pytest.mark.parametrize(("name", "count"), [("amsterdam_utrecht", 6), ("sedlogram_packets", 1)])
def test_bad_values_are_shown_but_never_encoded(name, count):
    vectors = [vector for vector in load(name) if vector.get("outside_valid")]
    assert len(vectors) == count
    for vector in vectors:
        [variable] = vector["outside_valid"]
        decoded = decode(bytes.fromhex(vector["hex"]))
        assert all(f", {variable}: " in str(problem) for problem in decoded.problems)
        with pytest.raises(Refusal, match=variable):
            _ = decoded.telegram
        with pytest.raises(Refusal, match=variable):
            from_fields(vector["fields"])
        with pytest.raises(Refusal, match=variable):
            encode(Telegram(Header(vector["version"], 0, 0, 0, 255, 1, 1, 1), decoded.packets))


def test_the_packets_of_a_real_plan_are_written_back_as_typed():
    plan = json.loads(shared("data/plans/amsterdam-utrecht.json").read_text("utf-8"))
    lines = [line for group in plan["etcs_groups"] for line in group.get("packets", [])]
    assert lines
    for line in lines:
        assert packet_text(parse_packet(line, plan["etcs"]["version"])) == line
